/** Parses one line of GDB/MI output (version 3). */
import { isUtf8 } from 'node:buffer';

export type MiValue = string | MiTuple | MiValue[];

/** Named values, with typed access. A field that is missing or of another shape reads as absent. */
export class MiTuple {
  constructor(readonly fields: ReadonlyMap<string, MiValue> = new Map()) {}

  text(name: string): string | undefined {
    const value = this.fields.get(name);
    return typeof value === 'string' ? value : undefined;
  }

  integer(name: string): number | undefined {
    const value = this.text(name);
    return value !== undefined && /^-?\d+$/.test(value) ? Number(value) : undefined;
  }

  tuple(name: string): MiTuple | undefined {
    const value = this.fields.get(name);
    return value instanceof MiTuple ? value : undefined;
  }

  tuples(name: string): MiTuple[] {
    return this.#list(name).filter((item) => item instanceof MiTuple);
  }

  texts(name: string): string[] {
    return this.#list(name).filter((item) => typeof item === 'string');
  }

  #list(name: string): MiValue[] {
    const value = this.fields.get(name);
    return Array.isArray(value) ? value : [];
  }
}

export type MiRecord =
  | { kind: 'result'; token: number | undefined; name: string; results: MiTuple }
  | { kind: 'exec' | 'status' | 'notify'; name: string; results: MiTuple }
  /** Bytes, since a character may be cut between two records. */
  | { kind: 'console' | 'target' | 'log'; bytes: Buffer }
  | { kind: 'prompt' }
  /** Not MI: what a `shell` command prints, for one. */
  | { kind: 'noise'; bytes: Buffer };

const MAX_DEPTH = 100;
const STREAMS = { '~': 'console', '@': 'target', '&': 'log' } as const;
const ASYNC = { '*': 'exec', '+': 'status', '=': 'notify' } as const;
const ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

class Malformed extends Error {}

/** Text from GDB is UTF-8 where it can be; other bytes are kept, one character each. */
export function decodeText(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

/** Works on a string with one character for each byte. */
class Reader {
  constructor(
    private readonly line: string,
    private at: number,
  ) {}

  expectEnd(): void {
    if (this.at < this.line.length) throw new Malformed();
  }

  cString(): string {
    if (!this.#take('"')) throw new Malformed();
    const start = this.at;
    while (this.line[this.at] !== '"') {
      if (this.at >= this.line.length) throw new Malformed();
      this.at += this.line[this.at] === '\\' ? 2 : 1;
    }
    return this.line
      .slice(start, this.at++)
      .replace(/\\([0-3][0-7]{0,2}|[4-7][0-7]?|.)/gs, (_, code: string) =>
        /[0-7]/.test(code) ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code),
      );
  }

  /** The `,name=value` pairs after a record's class. Where GDB repeats a name, the first stands. */
  results(): MiTuple {
    const fields = new Map<string, MiValue>();
    while (this.#take(',')) {
      const [name, value] = this.#item(0);
      if (!fields.has(name)) fields.set(name, value);
    }
    this.expectEnd();
    return new MiTuple(fields);
  }

  #take(character: string): boolean {
    const found = this.line[this.at] === character;
    if (found) this.at += 1;
    return found;
  }

  #item(depth: number): [name: string, value: MiValue] {
    const name = /[\w-]+(?==)/y;
    name.lastIndex = this.at;
    const found = name.exec(this.line)?.[0] ?? '';
    if (found) this.at += found.length + 1;
    return [found, this.#value(depth)];
  }

  #value(depth: number): MiValue {
    if (depth > MAX_DEPTH) throw new Malformed();
    if (this.#take('[')) return this.#items(']', depth).map(([, value]) => value);
    if (this.#take('{')) {
      const items = this.#items('}', depth);
      // MI 3 writes a breakpoint's commands as a list in braces.
      if (items[0]?.[0] === '') return items.map(([, value]) => value);
      return new MiTuple(new Map(items.reverse()));
    }
    const raw = this.cString();
    return /[\x80-\xff]/.test(raw) ? decodeText(Buffer.from(raw, 'latin1')) : raw;
  }

  #items(closer: string, depth: number): [string, MiValue][] {
    const items: [string, MiValue][] = [];
    if (this.#take(closer)) return items;
    do items.push(this.#item(depth + 1));
    while (this.#take(','));
    if (!this.#take(closer)) throw new Malformed();
    return items;
  }
}

function parse(line: string): MiRecord {
  if (line.trimEnd() === '(gdb)') return { kind: 'prompt' };
  const stream = STREAMS[line[0] as keyof typeof STREAMS];
  if (stream) {
    const reader = new Reader(line, 1);
    const bytes = Buffer.from(reader.cString(), 'latin1');
    reader.expectEnd();
    return { kind: stream, bytes };
  }
  const head = /^(\d{0,15})([*+=^])([\w-]+)/.exec(line);
  if (!head) throw new Malformed();
  const [whole, token, sigil, name = ''] = head;
  const results = new Reader(line, whole.length).results();
  if (sigil === '^') return { kind: 'result', token: token ? Number(token) : undefined, name, results };
  return { kind: ASYNC[sigil as keyof typeof ASYNC], name, results };
}

/** Never throws: a line that is not MI is `noise`. */
export function parseMiLine(bytes: Buffer): MiRecord {
  try {
    return parse(bytes.toString('latin1').replace(/\r$/, ''));
  } catch (error) {
    if (error instanceof Malformed) return { kind: 'noise', bytes };
    throw error;
  }
}
