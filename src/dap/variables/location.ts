/** Where a value is: how a walk reaches it, and how the user would write it. */
import { NodeFlag, type WalkNode } from '../../client/index.js';
import type { WalkSpec } from '../../models/interfaces/walk-request.js';

/** A frame. Its source file tells the language. */
export interface Place {
  readonly threadId?: number | undefined;
  readonly frame?: number | undefined;
  readonly file?: string | undefined;
}

export interface Location extends Place {
  /** Undefined for the result of a call, which must not be made again. */
  readonly root: Pick<WalkSpec, 'expression' | 'scope'> | undefined;
  readonly path: readonly number[];
  /** An expression for it, if one is sure to mean it. */
  readonly expression?: string | undefined;
  /** An expression for the memory that holds it now. */
  readonly storage?: string | undefined;
}

const NAME = /^[\p{L}_$][\p{L}\p{N}_$]*$/u;
/** What needs no parentheses before a member or an index. */
const POSTFIX = /^[\p{L}_$]([\p{L}\p{N}_$.]|::|->|\[[^[\]]*\])*$/u;
const NOT_C = /\.(rs|py|go|f\d*|for|ad[bs]|pas)$/i;
const STANDARD = /^(const )?std::(?!pair<)/;
const INDEXED = /\]$|^(const )?std::(__\w+::)?(vector|array|deque)<|^(list|tuple)$/;

function operand(expression: string): string {
  return POSTFIX.test(expression) ? expression : `(${expression})`;
}

/** A cast of its address, if it has one and its type can be written. */
export function storageOf({ address, type, kind }: WalkNode, { file = '' }: Place): string | undefined {
  if (
    address === 0n ||
    NOT_C.test(file) ||
    kind === 'entry' ||
    /^$|[({]|\.\.\.|:\s*\d+$|<unnamed|<lambda/.test(type)
  )
    return undefined;
  const [, element, bounds] = /^([^[]*?) *((?:\[\d+\])*)$/.exec(type.replace(/ *&+$/, '')) ?? [];
  return element && `*(${element} ${bounds ? `(*)${bounds}` : '*'}) 0x${address.toString(16)}`;
}

function expressionOf(parent: Location, above: WalkNode | undefined, node: WalkNode): string | undefined {
  if (!above) return node.flags & NodeFlag.shadowed ? undefined : node.name;
  const { expression, file = '' } = parent;
  if (expression === undefined) return undefined;
  if (above.kind === 'pointer')
    return /\*( ?const)?$|^[*&]/.test(above.type) ? `*${operand(expression)}` : undefined;
  if (above.kind === 'array')
    return INDEXED.test(above.type) && !/\.f\d*$/i.test(file) ? operand(expression) + node.name : undefined;
  // The members of a union or struct with no name are its parent's.
  if (node.name === '') return expression;
  if (!NAME.test(node.name) || node.flags & NodeFlag.base || STANDARD.test(above.type)) return undefined;
  if (above.kind !== 'struct' && above.kind !== 'union') return undefined;
  const pointer = expression.slice(1);
  const isArrow = expression.startsWith('*') && POSTFIX.test(pointer) && !NOT_C.test(file);
  return isArrow ? `${pointer}->${node.name}` : `${operand(expression)}.${node.name}`;
}

/** Of the child at that position. `above` is the parent's node; a scope has none. */
export function below(
  parent: Location,
  above: WalkNode | undefined,
  node: WalkNode,
  position: number,
): Location {
  const path = [...parent.path, position];
  // The result of a call may lie on a stack that is gone, but what it points to lasts.
  if (!parent.root) {
    const storage = above?.kind === 'pointer' ? storageOf(node, parent) : undefined;
    return storage
      ? { ...parent, root: { expression: storage }, path: [], expression: storage, storage }
      : { ...parent, path };
  }
  // A member may be a bitfield, whose cast would take in its neighbours.
  const isMember = above?.kind === 'struct' || above?.kind === 'union';
  const named = isMember ? expressionOf({ ...parent, expression: parent.storage }, above, node) : undefined;
  const storage = named ?? storageOf(node, parent);
  return { ...parent, path, expression: expressionOf(parent, above, node) ?? storage, storage };
}
