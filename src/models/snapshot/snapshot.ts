import type { Datum, Description, Word } from '../interfaces/value-source.js';
import { NodeFlag } from '../interfaces/walk-node.js';
import { type NodeShape, type Recorded, Shapes } from './shapes.js';
import { Texts } from './texts.js';

/** A node is a row of eight 32-bit numbers. The lowest bit of its shape says whether it is truncated. */
const SHAPE = 0;
const END = 1;
const PARENT = 2;
const POSITION = 3;
const ADDRESS = 4;
const VALUE = 6;
const ROW_BITS = 3;
const ROW_BYTES = 32;
const PAGE_BITS = 13;
const IN_PAGE = 2 ** PAGE_BITS - 1;

/** The node whose children are the roots. */
export const TOP = 0;

const NOTHING: Recorded = {
  kind: 'struct',
  name: '',
  type: '',
  valueType: '()',
  value: undefined,
  address: 0,
  size: 0,
  flags: 0,
};

/** Eight bytes, through which a number is split into halves and joined again. */
const scratch = new DataView(new ArrayBuffer(8));

function writeScratch(page: Int32Array, at: number): void {
  page[at] = scratch.getInt32(0, true);
  page[at + 1] = scratch.getInt32(4, true);
}

function writeWord(page: Int32Array, at: number, word: Word): void {
  if (typeof word === 'number') {
    page[at] = word;
    page[at + 1] = Math.floor(word / 2 ** 32);
  } else {
    scratch.setBigInt64(0, word, true);
    writeScratch(page, at);
  }
}

/**
 * A tree of nodes, packed into 32 bytes each. Nodes are numbered from 1 in pre-order, as a walk numbers them, so a
 * node's first child is the next node, and its next sibling is at its `end`.
 */
export class Snapshot {
  readonly shapes = new Shapes();
  readonly texts = new Texts();
  /** The highest id. */
  count = -1;
  readonly #pages: Int32Array[] = [];
  #page = new Int32Array(0);
  /** The deepest node that may get more children. */
  #open = TOP;

  /** `listed` is whether the roots are a list, as for a scope, and not one expression. */
  constructor(readonly listed: boolean) {
    this.add(NOTHING, TOP, 0, 0);
  }

  get bytes(): number {
    return (this.count + 1) * ROW_BYTES + this.shapes.bytes + this.texts.bytes;
  }

  /** Adds the next node in pre-order. With an `original`, it is an alias of that node. */
  add(value: Recorded, parent: number, position: number, original: number): void {
    const id = ++this.count;
    this.#closeBelow(parent, id);
    this.#open = id;
    if ((id & IN_PAGE) === 0) {
      this.#page = new Int32Array(2 ** (PAGE_BITS + ROW_BITS));
      this.#pages.push(this.#page);
    }
    const page = this.#page;
    const at = (id & IN_PAGE) << ROW_BITS;
    const shown = original === 0 ? value : aliasOf(value, original);
    page[at + SHAPE] = (this.shapes.of(shown, position).number << 1) | (shown.flags & NodeFlag.truncated);
    page[at + PARENT] = parent;
    page[at + POSITION] = position;
    writeWord(page, at + ADDRESS, shown.address);
    if (shown.value !== undefined) this.#writeValue(page, at + VALUE, shown);
  }

  /** Says that some of a node's children are missing. */
  cut(id: number): void {
    this.#set(id, SHAPE, this.#get(id, SHAPE) | 1);
  }

  /** Makes an alias lead to another node. */
  redirect(alias: number, original: number): void {
    this.#set(alias, VALUE, original);
  }

  /** Call it once all nodes are added, and before reading any. */
  finish(): this {
    this.#closeBelow(TOP, this.count + 1);
    this.#set(TOP, END, this.count + 1);
    this.#page = this.#page.slice(0, ((this.count & IN_PAGE) + 1) << ROW_BITS);
    this.#pages[this.#pages.length - 1] = this.#page;
    this.texts.trim();
    return this;
  }

  shape(id: number): NodeShape {
    return this.shapes.all[this.#get(id, SHAPE) >> 1] as NodeShape;
  }

  isCut(id: number): boolean {
    return (this.#get(id, SHAPE) & 1) === 1;
  }

  /** The id after its last descendant. */
  end(id: number): number {
    return this.#get(id, END);
  }

  isLeaf(id: number): boolean {
    return this.#get(id, END) === id + 1;
  }

  parent(id: number): number {
    return this.#get(id, PARENT);
  }

  position(id: number): number {
    return this.#get(id, POSITION);
  }

  /** The child at a position, or 0. It steps over those before it. */
  child(id: number, position: number): number {
    const end = this.end(id);
    let child = id + 1;
    for (let at = 0; at < position && child < end; at++) child = this.end(child);
    return child < end ? child : 0;
  }

  children(id: number): number[] {
    const children: number[] = [];
    for (let child = id + 1, end = this.end(id); child < end; child = this.end(child)) children.push(child);
    return children;
  }

  /** The node that shows the object: the one that an alias leads to, and otherwise this one. */
  original(id: number): number {
    return this.shape(id).kind === 'alias' ? this.#get(id, VALUE) : id;
  }

  /** The two halves of its value's bits. For text they are its page and offset in `texts`. */
  low(id: number): number {
    return this.#get(id, VALUE);
  }

  high(id: number): number {
    return this.#get(id, VALUE + 1);
  }

  address(id: number): Word {
    return this.#word(id, ADDRESS, false);
  }

  value(id: number): Datum {
    const { valueType, enumerator } = this.shape(id);
    switch (valueType) {
      case '()':
        return undefined;
      case 'b':
        return this.low(id) === 1;
      case 'd':
        return this.#scratch(id, VALUE).getFloat64(0, true);
      case 's':
        return this.texts.textAt(this.low(id), this.high(id));
      case 'ay':
        return this.texts.bytesAt(this.low(id), this.high(id));
      case '(sx)':
        return [enumerator, this.#word(id, VALUE, true)];
      default:
        return this.#word(id, VALUE, valueType !== 't');
    }
  }

  describe(id: number): Description {
    const { kind, name, type, valueType, flags, size } = this.shape(id);
    return {
      kind,
      name: typeof name === 'number' ? name + this.position(id) : name,
      type,
      valueType,
      value: this.value(id),
      address: this.address(id),
      size,
      flags: flags | Number(this.isCut(id)),
    };
  }

  /** The `path` of a walk to it. */
  path(id: number): number[] {
    const path: number[] = [];
    for (let at = id; at !== TOP; at = this.parent(at)) path.push(this.position(at));
    if (!this.listed) path.pop();
    return path.reverse();
  }

  #writeValue(page: Int32Array, at: number, { valueType, value }: Description): void {
    if (valueType === 'd') {
      // A NaN has many forms, which are all the same value here.
      scratch.setFloat64(0, Number.isNaN(value) ? Number.NaN : (value as number), true);
      writeScratch(page, at);
    } else if (typeof value === 'number' || typeof value === 'bigint') writeWord(page, at, value);
    else if (typeof value === 'boolean') page[at] = Number(value);
    else if (valueType === '(sx)') writeWord(page, at, (value as readonly [string, Word])[1]);
    else {
      page[at] = this.texts.add(value as string | Uint8Array);
      page[at + 1] = this.texts.offset;
    }
  }

  #closeBelow(parent: number, end: number): void {
    for (; this.#open !== parent; this.#open = this.parent(this.#open)) this.#set(this.#open, END, end);
  }

  #word(id: number, column: number, signed: boolean): Word {
    const high = this.#get(id, column + 1);
    const number = (signed ? high : high >>> 0) * 2 ** 32 + (this.#get(id, column) >>> 0);
    if (Number.isSafeInteger(number)) return number;
    return this.#scratch(id, column)[signed ? 'getBigInt64' : 'getBigUint64'](0, true);
  }

  #scratch(id: number, column: number): DataView {
    scratch.setInt32(0, this.#get(id, column), true);
    scratch.setInt32(4, this.#get(id, column + 1), true);
    return scratch;
  }

  #get(id: number, column: number): number {
    return (this.#pages[id >> PAGE_BITS] as Int32Array)[((id & IN_PAGE) << ROW_BITS) + column] as number;
  }

  #set(id: number, column: number, number: number): void {
    (this.#pages[id >> PAGE_BITS] as Int32Array)[((id & IN_PAGE) << ROW_BITS) + column] = number;
  }
}

function aliasOf({ name, type, bareType, address, size, flags }: Recorded, original: number): Recorded {
  const whole = flags & ~NodeFlag.truncated;
  return {
    kind: 'alias',
    name,
    type,
    bareType,
    valueType: 'u',
    value: original,
    address,
    size,
    flags: whole,
  };
}
