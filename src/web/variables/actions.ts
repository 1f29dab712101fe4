import { NodeFlag } from '../../client/index.js';
import { attempt } from '../state/notices.js';
import { radix, type Subject } from '../state/variables.js';
import type { Workbench } from '../state/workbench.js';
import { viewItems } from '../views/menu.js';
import { copyValue } from './copy.js';
import { editText, hex } from './format.js';
import type { Row } from './rows.js';
import type { VariableTree } from './tree.js';
import type { Edit, RowActions } from './tree-view.js';

const EDITABLE = new Set(['scalar', 'enum', 'pointer', 'string']);

/** What can be done with the rows of a live tree. */
export function actionsFor(bench: Workbench, tree: VariableTree): RowActions {
  const { variables } = bench;
  const isWatch = (row: Row): boolean => tree === variables.watches && !row.parent;
  const replaceWatch = (row: Row, ...texts: string[]): void =>
    variables.setWatches(variables.expressions.value.toSpliced(row.position, 1, ...texts));

  const editValue = (row: Row): Edit | undefined => {
    const { root } = tree;
    const isLive = root && !bench.viewOnly && bench.isLive;
    if (!isLive || !EDITABLE.has(row.node.kind)) return undefined;
    return {
      label: `New value of ${row.node.name}`,
      text: editText(row.node, radix.value),
      save: (value) => attempt(bench.session.walker.assign({ ...root, path: row.path(), value })),
    };
  };
  const editWatch = (row: Row): Edit | undefined =>
    isWatch(row)
      ? { label: 'Expression', text: row.node.name, save: (text) => replaceWatch(row, text) }
      : undefined;

  return {
    edit: (row) => editValue(row) ?? editWatch(row),
    remove: (row) => isWatch(row) && replaceWatch(row),
    menu: (row, startEdit) => {
      const { node, holder } = row;
      const isLive = tree.root !== undefined;
      const [value, watch] = [editValue(row), editWatch(row)];
      const subject = subjectOf(row);
      const expression = expressionOf(row);
      const isPointer = node.kind === 'pointer' && typeof node.value === 'bigint';
      const address = isPointer ? (node.value as bigint) : node.address;
      const watchpoint = { watch: expression, ...bench.stack.focus.value };
      return [
        isLive && tree.canExpand(row) && { label: 'Expand all', keys: '*', run: () => tree.expandAll(row) },
        value && { label: 'Set value', keys: 'F2', run: () => startEdit(value) },
        watch && { label: 'Edit expression', run: () => startEdit(watch) },
        subject && row.isExpandable && { label: 'Show as graph', run: () => bench.inspect('graph', subject) },
        subject &&
          holder.node.kind === 'array' && {
            label: 'Plot',
            run: () => bench.inspect('plot', subjectOf(holder)),
          },
        subject &&
          holdsRecords(holder) && {
            label: 'Show as table',
            run: () => bench.inspect('table', subjectOf(holder)),
          },
        subject &&
          mayHoldNumbers(row) && {
            label: 'Show as image',
            run: () => bench.inspect('image', subjectOf(holder.node.kind === 'array' ? holder : row)),
          },
        ...(isLive ? viewItems(bench, row, expression) : []),
        isLive &&
          subject &&
          bench.pins.isOffered && {
            label: 'Pin',
            run: () => attempt(bench.pins.add(subject, tree === variables.locals)),
          },
        address !== 0n &&
          bench.may('readMemory') && {
            label: isPointer ? 'Show memory that it points to' : 'Show memory',
            run: () => bench.showMemory(hex(address)),
          },
        expression !== undefined &&
          !bench.viewOnly &&
          !isWatch(row) && {
            label: 'Add to watch',
            run: () => variables.setWatches([...variables.expressions.value, expression]),
          },
        isLive &&
          expression !== undefined &&
          bench.can('watchpoints') &&
          bench.isLive && {
            label: 'Stop when it changes',
            run: () => attempt(bench.breakpoints.add(watchpoint)),
          },
        { label: 'Copy value', run: () => attempt(copyValue(bench, tree, row)) },
        isWatch(row) && { label: 'Remove', keys: 'Delete', run: () => replaceWatch(row) },
      ];
    },
  };
}

export function holdsRecords({ node, children: [first] }: Row): boolean {
  return node.kind === 'map' || (node.kind === 'array' && first?.node.kind !== 'scalar');
}

/** An array, or a pointer that may lead to a buffer. */
export function mayHoldNumbers({ node, holder }: Row): boolean {
  if (node.kind === 'string') return /\bchar ?(\*|\[\d+\])$/.test(node.type);
  if (holder.node.kind === 'array') return true;
  return (
    node.kind === 'pointer' &&
    node.value !== 0n &&
    holder.children.every((child) => child.node.kind === 'scalar')
  );
}

/** Undefined below a shadowed variable, whose name means another. */
function subjectOf(row: Row): Subject | undefined {
  const [root] = row.lineage() as [Row];
  if (root.node.flags & NodeFlag.shadowed) return undefined;
  return { expression: root.node.name, path: row.path().slice(1), label: row.label() };
}

/** By its members' names where that is sure to work, and otherwise, as for a container's element, by address. */
function expressionOf(row: Row): string | undefined {
  const [root, ...rest] = row.lineage() as [Row, ...Row[]];
  const isMember = ({ node, parent, isPointee }: Row): boolean =>
    isPointee
      ? (parent as Row).node.type === `${node.type} *`
      : /^\w+$/.test(node.name) && !(node.flags & NodeFlag.base) && parent?.node.kind === 'struct';
  const isNamed = rest.length === 0 || (/^\w+$/.test(root.node.name) && rest.every(isMember));
  if (isNamed && !(root.node.flags & NodeFlag.shadowed) && !row.label().includes('…')) return row.label();
  const { address, type } = row.node;
  return address && !/[[(]/.test(type) ? `*(${type} *) ${hex(address)}` : undefined;
}
