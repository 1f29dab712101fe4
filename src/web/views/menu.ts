/** The items of a row's menu that tell the page how to read a value. */
import { NodeFlag } from '../../client/index.js';
import type { Workbench } from '../state/workbench.js';
import type { Row } from '../variables/rows.js';
import type { MenuItems } from '../widgets/menu.js';

export interface ViewDraft {
  readonly as: 'array' | 'list' | 'type';
  readonly row: Row;
  /** An expression for the row, if there is one. */
  readonly expression: string | undefined;
}

/** Natvis is written in C++'s expressions. */
const OTHER_LANGUAGES = /\.(rs|go|f(or|\d\d)?)$/i;

/** The struct of which the row is a named member. */
export function ownerOf({ node, parent }: Row): Row | undefined {
  const isMember = /^[A-Za-z_]\w*$/.test(node.name) && !(node.flags & NodeFlag.base);
  let owner = isMember ? parent : undefined;
  while (owner?.node.name === '') owner = owner.parent;
  return owner?.node.kind === 'struct' || owner?.node.kind === 'union' ? owner : undefined;
}

export function viewItems(bench: Workbench, row: Row, expression: string | undefined): MenuItems {
  if (
    !bench.can('views') ||
    bench.variables.raw.value ||
    OTHER_LANGUAGES.test(bench.stack.frame.value?.file ?? '')
  )
    return [];
  const { kind, type } = row.node;
  const isStruct = kind === 'struct';
  const isReachable = isStruct || ownerOf(row) !== undefined || expression !== undefined;
  const isPointer = kind === 'pointer' || (kind === 'string' && type.endsWith('*'));
  const isFlexible = /\[[01]?\]$/.test(type);
  const item = (as: ViewDraft['as'], label: string): MenuItems[number] =>
    isReachable && {
      label,
      run: () => {
        bench.views.draft.value = { as, row, expression };
      },
    };
  return [
    (isStruct || isPointer || isFlexible) && item('array', 'Show as array of…'),
    (isStruct || (kind === 'pointer' && (ownerOf(row) || row.holder !== row))) &&
      item('list', 'Show as a linked list by…'),
    kind !== 'entry' && item('type', 'Show as type…'),
  ];
}
