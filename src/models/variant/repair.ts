import { MAX_DEPTH } from './depth.js';
import { VariantError } from './error.js';
import { alignUp, offsetWidthOf, readOffset } from './framing.js';
import { boxedSlice } from './slice.js';
import { isSerialisedString } from './strings.js';
import { VariantType } from './type.js';
import { Writer } from './writer.js';

/**
 * Malformed bytes can stand for far more than themselves: a missing tuple reads as a default for each
 * member, and GLib lets members overlap once the first is out of bounds. Repair may make up this many
 * members or re-read bytes, plus `EXPANSION_PER_BYTE` for each byte of input, which keeps it linear.
 */
const EXPANSION_ALLOWANCE = 2 ** 18;
const EXPANSION_PER_BYTE = 8;

const UNIT = VariantType.parse('()');

/** The normal form of the value that GLib reads from bytes that are not in normal form. */
export function repair(type: VariantType, bytes: Uint8Array): Uint8Array {
  const repairer = new Repairer(bytes);
  repairer.value(type, 0, bytes.length, 0);
  return repairer.writer.finish();
}

/** A child that cannot be located is read from no bytes, which gives the default value of any type. */
class Repairer {
  readonly writer = new Writer();
  private allowance: number;

  constructor(private readonly bytes: Uint8Array) {
    this.allowance = EXPANSION_ALLOWANCE + EXPANSION_PER_BYTE * bytes.length;
  }

  value(type: VariantType, start: number, end: number, depth: number): void {
    const { bytes, writer } = this;
    if (type.fixedSize && type.fixedSize !== end - start) {
      this.spend(type.fixedSize);
      writer.zeros(type.fixedSize);
    } else if (type.code === 'b') writer.number(type, bytes[start] ? 1 : 0);
    else if (type.isBasic) {
      if (type.fixedSize || isSerialisedString(type.code, bytes, start, end)) writer.copy(bytes, start, end);
      else writer.string(type.code === 'o' ? '/' : '');
    } else if (type.code === 'v') this.boxed(start, end, depth);
    else if (type.code === 'm') this.maybe(type, start, end, depth + 1);
    else if (type.code !== 'a') this.tuple(type, start, end, depth + 1);
    else if (type.element.fixedSize) this.fixedArray(type, start, end, depth + 1);
    else this.framedArray(type, start, end, depth + 1);
  }

  private boxed(start: number, end: number, depth: number): void {
    const content = boxedSlice(this.bytes, start, end);
    if (content && depth + content.type.depth < MAX_DEPTH) {
      this.writer.boxed(content.type, () => this.value(content.type, start, content.end, depth + 1));
    } else this.writer.boxed(UNIT, () => this.writer.zeros(1));
  }

  private maybe(type: VariantType, start: number, end: number, depth: number): void {
    const { fixedSize } = type.element;
    const present = fixedSize ? end - start === fixedSize : end > start;
    this.writer.container(type, present ? 1 : 0, (element) =>
      this.value(element, start, fixedSize ? end : end - 1, depth),
    );
  }

  private fixedArray(type: VariantType, start: number, end: number, depth: number): void {
    const step = type.element.fixedSize;
    if ((end - start) % step !== 0) return;
    this.writer.container(type, (end - start) / step, (element, index) =>
      this.value(element, start + index * step, start + (index + 1) * step, depth),
    );
  }

  private framedArray(type: VariantType, start: number, end: number, depth: number): void {
    if (start === end) return;
    const width = offsetWidthOf(end - start);
    const body = readOffset(this.bytes, end - width, width);
    const count = (end - start - body) / width;
    if (count < 0 || !Number.isInteger(count)) return;
    let previous = 0;
    let ordered = true;
    this.writer.container(type, count, (element, index) => {
      const from = alignUp(previous, element.alignment);
      const to = readOffset(this.bytes, start + body + index * width, width);
      ordered &&= to >= previous;
      previous = to;
      if (ordered && from < to && to <= body) this.value(element, start + from, start + to, depth);
      else this.value(element, 0, 0, depth);
    });
  }

  private tuple(type: VariantType, start: number, end: number, depth: number): void {
    const size = end - start;
    const bounds = this.memberBounds(type, start, end);
    const limit = Math.min(size, bounds.at(-1)?.to ?? 0);
    // Members from the first misplaced one on are lost, unless that is the first member of all.
    const misplaced = bounds.findIndex(({ from, to }) => from > to || to > size);
    let readUpTo = 0;
    this.writer.container(type, bounds.length, (member, index) => {
      const { from, to, framed } = bounds[index] as MemberBounds;
      if (framed && (misplaced <= 0 || index < misplaced) && from < to && to <= limit) {
        if (from < readUpTo) this.spend(to - from);
        readUpTo = Math.max(readUpTo, to);
        this.value(member, start + from, start + to, depth);
      } else {
        this.spend(1);
        this.value(member, 0, 0, depth);
      }
    });
  }

  private memberBounds(type: VariantType, start: number, end: number): MemberBounds[] {
    const width = offsetWidthOf(end - start);
    let table = end;
    let previous = 0;
    return type.members.map((member, index) => {
      const from = alignUp(previous, member.alignment);
      if (member.fixedSize) {
        previous = from + member.fixedSize;
        return { from, to: previous, framed: table >= start };
      }
      const isLast = index === type.members.length - 1;
      if (!isLast) table -= width;
      const framed = table >= start;
      if (!framed) previous = 0;
      else previous = isLast ? table - start : readOffset(this.bytes, table, width);
      return { from, to: framed ? previous : Number.POSITIVE_INFINITY, framed };
    });
  }

  private spend(amount: number): void {
    this.allowance -= amount;
    if (this.allowance >= 0) return;
    throw new VariantError(
      'expansion-limit',
      `these ${this.bytes.length} bytes are malformed, and stand for a value too large to rebuild`,
    );
  }
}

/** Where a tuple's framing puts a member; `framed` is false if the offsets it needs are missing. */
interface MemberBounds {
  readonly from: number;
  readonly to: number;
  readonly framed: boolean;
}
