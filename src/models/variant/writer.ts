import { alignUp, framedSize, writeOffset } from './framing.js';
import { wideBytes } from './numbers.js';
import { SHORT_STRING } from './strings.js';
import type { VariantType } from './type.js';

const encoder = new TextEncoder();

/** Writes normal form. It checks nothing: callers give it valid values that match their types. */
export class Writer {
  private bytes = new Uint8Array(64);
  private length = 0;

  finish(): Uint8Array {
    return this.bytes.slice(0, this.length);
  }

  /** Appends zeros and returns where they start. It may replace `this.bytes`. */
  zeros(count: number): number {
    const at = this.length;
    this.reserve(count);
    this.length += count;
    return at;
  }

  copy(source: Uint8Array, start = 0, end = source.length): void {
    const at = this.zeros(end - start);
    if (end - start > 64) this.bytes.set(source.subarray(start, end), at);
    else for (let from = start; from < end; from++) this.bytes[at + from - start] = source[from] as number;
  }

  /** Writes a boolean (as 0 or 1), an integer or a double. For `d`, a bigint gives the raw bits. */
  number(type: VariantType, value: number | bigint): void {
    const at = this.zeros(type.fixedSize);
    if (type.fixedSize < 8) {
      writeOffset(this.bytes, at, Number(value), type.fixedSize);
      return;
    }
    const wide = wideBytes(type.code === 'd' ? value : BigInt(value));
    writeOffset(this.bytes, at, wide.getUint32(0, true), 4);
    writeOffset(this.bytes, at + 4, wide.getUint32(4, true), 4);
  }

  string(text: string): void {
    this.utf8(text);
    this.zeros(1);
  }

  /** Writes a `v` around the value of type `content` that `writeContent` writes. */
  boxed(content: VariantType, writeContent: () => void): void {
    writeContent();
    this.zeros(1);
    this.utf8(content.text);
  }

  /** Writes an array, maybe, tuple or dict entry around the `count` values that `writeChild` writes. */
  container(type: VariantType, count: number, writeChild: (type: VariantType, index: number) => void): void {
    const start = this.length;
    const isTuple = type.code === '(' || type.code === '{';
    const ends: number[] = [];
    for (let index = 0; index < count; index++) {
      const child = type.members[isTuple ? index : 0] as VariantType;
      this.zeros(alignUp(this.length, child.alignment) - this.length);
      writeChild(child, index);
      if (child.fixedSize) continue;
      if (type.code === 'm') this.zeros(1);
      else if (!isTuple || index < count - 1) ends.push(this.length - start);
    }
    if (type.fixedSize) this.zeros(start + type.fixedSize - this.length);
    const { offsetWidth } = framedSize(this.length - start, ends.length);
    let at = this.zeros(ends.length * offsetWidth);
    for (const end of isTuple ? ends.reverse() : ends) {
      writeOffset(this.bytes, at, end, offsetWidth);
      at += offsetWidth;
    }
  }

  private utf8(text: string): void {
    this.reserve(text.length * 3);
    let done = 0;
    if (text.length <= SHORT_STRING) {
      for (; done < text.length && text.charCodeAt(done) < 0x80; done++) {
        this.bytes[this.length++] = text.charCodeAt(done);
      }
    }
    if (done === text.length) return;
    this.length += encoder.encodeInto(text.slice(done), this.bytes.subarray(this.length)).written;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const grown = new Uint8Array(Math.max(this.length + count, 2 * this.bytes.length));
    grown.set(this.bytes);
    this.bytes = grown;
  }
}
