const PAGE_BYTES = 2 ** 16;
/** Each text follows its length. */
const PREFIX_BYTES = 4;
/** Up to here a loop copies ASCII sooner than an encoder does. */
const SHORT_TEXT = 64;

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** The strings of one snapshot, as UTF-8 in large pages. A text is known by its page and its offset there. */
export class Texts {
  readonly pages: Uint8Array[] = [];
  /** The size of all pages. */
  bytes = 0;
  /** Where the text that was added last lies. */
  offset = 0;
  #page = new Uint8Array(0);
  #used = 0;

  /** Gives its page, and sets `offset`. */
  add(text: string | Uint8Array): number {
    if (typeof text !== 'string' || text.length > SHORT_TEXT || !this.#addAscii(text)) {
      const bytes = typeof text === 'string' ? encoder.encode(text) : text;
      const start = this.#reserve(bytes.length);
      this.#page.set(bytes, start);
      this.#used = start + bytes.length;
    }
    return this.pages.length - 1;
  }

  lengthAt(page: number, offset: number): number {
    const bytes = this.pages[page] as Uint8Array;
    let length = 0;
    for (let at = offset - 1; at >= offset - PREFIX_BYTES; at--)
      length = (length << 8) | (bytes[at] as number);
    return length;
  }

  bytesAt(page: number, offset: number): Uint8Array {
    return (this.pages[page] as Uint8Array).subarray(offset, offset + this.lengthAt(page, offset));
  }

  textAt(page: number, offset: number): string {
    return decoder.decode(this.bytesAt(page, offset));
  }

  /** Gives back the unused end of the last page. */
  trim(): void {
    if (this.#used === this.#page.length) return;
    this.bytes -= this.#page.length - this.#used;
    this.#page = this.#page.slice(0, this.#used);
    this.pages[this.pages.length - 1] = this.#page;
  }

  #addAscii(text: string): boolean {
    const start = this.#reserve(text.length);
    const page = this.#page;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > 0x7f) return false;
      page[start + at] = code;
    }
    this.#used = start + text.length;
    return true;
  }

  /** Makes room for a text, writes its length, and gives its offset. */
  #reserve(length: number): number {
    if (this.#used + PREFIX_BYTES + length > this.#page.length) {
      if (length > SHORT_TEXT) this.trim();
      this.#page = new Uint8Array(Math.max(PAGE_BYTES, PREFIX_BYTES + length));
      this.pages.push(this.#page);
      this.bytes += this.#page.length;
      this.#used = 0;
    }
    for (let at = 0; at < PREFIX_BYTES; at++) this.#page[this.#used + at] = length >>> (8 * at);
    this.offset = this.#used + PREFIX_BYTES;
    return this.offset;
  }
}
