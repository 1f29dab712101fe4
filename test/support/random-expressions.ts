/**
 * Random well-typed C and C++ expressions, in a program that prints what the compiler makes of each.
 *
 * All data lies in the global `w`, and the program is built with `FLAGS`, so addresses are the same in every
 * run. The expressions are valid at the line tagged `@look`, where at -O2 the arguments are in registers.
 */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { compile, run } from './programs.js';

export const FLAGS = ['-no-pie', '-fwrapv', '-fno-strict-aliasing', '-ffp-contract=off', '-w'];

export interface Options {
  readonly seed: number;
  readonly language: 'c' | 'c++';
  readonly count: number;
  /** Keeps a `bool` from the left of an operator, since GDB refuses most operators on two of them. */
  readonly forGdb?: boolean;
}

export interface Expression {
  readonly text: string;
  readonly kind: 'integer' | 'real' | 'pointer' | 'text';
  /** For an lvalue inside `w`: an expression that can be assigned to it. */
  readonly assignable?: string;
  /** It is the sum of a pointer and a number. */
  readonly isSum?: boolean;
}

export interface Outcome extends Expression {
  /** Integers, enums, booleans and pointers are bigints. */
  readonly value: bigint | number | string;
  /** For an lvalue: all of `w` in hex, once `assignable` has been assigned to it. */
  readonly after?: string;
}

/** Pointers start in the middle of their arrays, and each level of an expression moves one by 2 at most. */
const LENGTH = 24;
const DEPTH = 4;
const INTEGER_TYPES = [
  'signed char',
  'unsigned char',
  'short',
  'unsigned short',
  'int',
  'unsigned',
  'long',
  'unsigned long',
];

class Generator {
  #state: number;
  readonly #cxx: boolean;

  constructor(private readonly options: Options) {
    this.#state = options.seed;
    this.#cxx = options.language === 'c++';
  }

  below(limit: number): number {
    this.#state = (Math.imul(this.#state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.#state / 2 ** 32) * limit);
  }

  oneOf<T>(...choices: T[]): T {
    return choices[this.below(choices.length)] as T;
  }

  /** One of the leaves at depth 0, and mostly one of the others above that. */
  pick(depth: number, leaves: string[], ...others: (() => string)[]): string {
    return depth <= 0 || this.below(6) === 0 ? this.oneOf(...leaves) : this.oneOf(...others)();
  }

  cxx<T>(...choices: T[]): T[] {
    return this.#cxx ? choices : [];
  }

  offset(depth: number): string {
    return depth > 1 && this.below(2) ? `(int)(${this.integer(depth - 1)} % 3)` : `${this.below(3)}`;
  }

  sum(pointer: string, depth: number): string {
    const offset = this.offset(depth);
    return this.oneOf(`(${pointer} + ${offset})`, `(${pointer} - ${offset})`, `(${offset} + ${pointer})`);
  }

  /** The ways to make a pointer from another of its type. */
  moves(same: (depth: number) => string, type: string, depth: number): (() => string)[] {
    const inner = (): string => same(depth - 1);
    return [
      () => this.sum(inner(), depth),
      () => this.sum(inner(), depth),
      () => `(&${inner()}[${this.offset(depth)}])`,
      () => `(${this.integer(depth - 1)} ? ${inner()} : ${inner()})`,
      () => `((${type})${this.oneOf('(void *)', '(unsigned long)', '')}${inner()})`,
      () => `((${type})((char *)${inner()} + sizeof(*(${type})0)))`,
    ];
  }

  ints = (depth: number): string =>
    this.pick(
      depth,
      ['p', 'w.cursor', `(w.ints + ${LENGTH / 2})`, 'range.begin', 'range.end', ...this.cxx('(&ref)')],
      ...this.moves(this.ints, 'int *', depth),
      () => this.member('cursor', depth),
    );

  records = (depth: number): string =>
    this.pick(
      depth,
      ['r', `(&w.records[${LENGTH / 2}])`, ...this.cxx('(&self)')],
      ...this.moves(this.records, 'struct Record *', depth),
      () => this.member('next', depth),
      () => `((struct Record *)((char *)&${this.member('link', depth)} - (long)&((struct Record *)0)->link))`,
      ...this.cxx(() => `static_cast<Record *>(static_cast<Second *>(${this.records(depth - 1)}))`),
    );

  text = (depth: number): string =>
    this.pick(depth, ['s', `(w.text + ${LENGTH / 2})`], ...this.moves(this.text, 'char *', depth));

  member(name: string, depth: number): string {
    const record = this.records(depth - 1);
    return this.oneOf(
      `${record}->${name}`,
      `(*${record}).${name}`,
      `${record}[${this.offset(depth)}].${name}`,
    );
  }

  storedInteger(depth: number): string {
    const names = [
      'tiny',
      'port',
      'number',
      'wide',
      'delta',
      'mask',
      'span',
      'either.half',
      ...this.cxx('first', 'second'),
    ];
    return this.oneOf(
      () => this.member(this.oneOf(...names), depth),
      () => this.member(this.oneOf(...names), depth),
      () => this.member(`grid[${this.below(2)}][${this.below(3)}]`, depth),
      () => `(*${this.ints(depth - 1)})`,
      () => `${this.ints(depth - 1)}[${this.offset(depth)}]`,
      () => `((unsigned char *)${this.ints(depth - 1)})[${this.below(4)}]`,
      ...this.cxx(() => `(${this.integer(depth - 1)} ? ref : *${this.ints(depth - 1)})`),
    )();
  }

  integer(depth: number): string {
    const inner = (): string => this.integer(depth - 1);
    const left = (): string => (this.#cxx && this.options.forGdb ? `(0 + ${inner()})` : inner());
    const literal = `${this.below(300)}${this.oneOf('', '', 'u', 'l', 'ul')}`;
    const comparison = (): string => this.oneOf('<', '<=', '==', '!=', '>', '>=');
    return this.pick(
      depth,
      ['a', 'b', literal, "'x'", 'Green', 'sizeof(struct Record)', ...this.cxx('ref', 'self.port', 'true')],
      () => this.storedInteger(depth),
      () => `((int)${this.member('colour', depth)})`,
      () => `(${left()} ${this.oneOf('+', '-', '*', '&', '|', '^')} ${inner()})`,
      () => `(${left()} ${this.oneOf('+', '-', '*', '&&', '||', comparison())} ${inner()})`,
      () => `(${left()} ${this.oneOf('/', '%')} ((${inner()} & 7) + 1))`,
      () => `(${left()} ${this.oneOf('<<', '>>')} (${inner()} & 7))`,
      () => `(${this.oneOf('-', '~', '!', '+')}${inner()})`,
      () => `((${this.oneOf(...INTEGER_TYPES)})${inner()})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `(${this.ints(depth - 1)} ${this.oneOf('-', comparison())} ${this.ints(depth - 1)})`,
      () => `(${this.real(depth - 1)} ${comparison()} ${this.real(depth - 1)})`,
      () => `(*${this.text(depth - 1)})`,
    );
  }

  real(depth: number): string {
    return this.pick(
      depth,
      ['d', `${this.below(40)}.25`],
      () => this.member(this.oneOf('ratio', 'part'), depth),
      () => `(${this.real(depth - 1)} ${this.oneOf('+', '-', '*')} ${this.real(depth - 1)})`,
      () => `(${this.real(depth - 1)} / ${1 + this.below(9)})`,
      () => `((${this.oneOf('double', 'float')})(short)${this.integer(depth - 1)})`,
    );
  }

  expression(): Expression {
    const depth = 1 + this.below(DEPTH);
    const pointer = this.oneOf(this.ints, this.records);
    return this.oneOf<() => Expression>(
      () => ({ kind: 'integer', text: this.integer(depth) }),
      () => ({ kind: 'integer', text: this.integer(DEPTH) }),
      () => ({ kind: 'real', text: this.real(depth) }),
      () => ({ kind: 'text', text: this.text(depth) }),
      () => ({ kind: 'pointer', text: pointer(depth) }),
      () => ({ kind: 'pointer', text: this.sum(pointer(depth - 1), depth), isSum: true }),
      () => ({ kind: 'integer', text: this.storedInteger(depth), assignable: `${this.below(8)}` }),
      () => ({ kind: 'integer', text: this.storedInteger(depth), assignable: `${this.below(8)}` }),
      this.oneOf<() => Expression>(
        () => ({ kind: 'real', text: this.member(this.oneOf('ratio', 'part'), depth), assignable: '-1.5' }),
        () => ({ kind: 'pointer', text: this.member('cursor', depth), assignable: 'p + 1' }),
      ),
    )();
  }
}

const PRINT = {
  integer: (text: string) =>
    `${text} < 0 ? printf("%ld", (long)${text}) : printf("%lu", (unsigned long)${text});`,
  real: (text: string) => `printf("%.17g", (double)${text});`,
  pointer: (text: string) => `printf("%lu", (unsigned long)${text});`,
  text: (text: string) => `printf("%s", ${text});`,
};

function sourceOf(expressions: readonly Expression[], cxx: boolean): string {
  const statements = expressions.map(({ kind, text, assignable }) =>
    [PRINT[kind](text), assignable ? `${text} = ${assignable}; undo();` : '', 'puts("");'].join(' '),
  );
  return `#include <stdio.h>
#include <string.h>
enum Colour { Red, Green = 5, Blue };
struct Link { struct Link *next; };
struct Range { int *begin, *end; };
${cxx ? 'struct First { long first; }; struct Second { short second; };' : ''}
struct Record ${cxx ? ': First, Second' : ''} {
  signed char tiny; unsigned short port; int number; unsigned long wide;
  int delta : 5; unsigned mask : 3; unsigned span : 17;
  double ratio; float part; enum Colour colour; short grid[2][3];
  union { int whole; unsigned short half; } either;
  int *cursor; struct Link link; struct Record *next;
};
struct World { int ints[${LENGTH}]; int *cursor; struct Record records[${LENGTH}]; char text[${LENGTH + 1}]; } w, kept;

__attribute__((noipa)) void undo(void) {
  putchar(' ');
  for (size_t at = 0; at < sizeof w; at++) printf("%02x", ((unsigned char *)&w)[at]);
  memcpy(&w, &kept, sizeof w);
}

__attribute__((noipa)) void look(int *p, struct Record *r, struct Range range, char *s, int a, double d,
                                 unsigned long b${cxx ? ', int &ref, Record &self' : ''}) {
  __asm__ volatile("nop" ::: "memory");  // @look
  ${statements.join('\n  ')}
  __asm__ volatile("" :: "g"(p), "g"(r), "g"(range.begin), "g"(range.end), "g"(s), "g"(a), "g"(d), "g"(b));
}

int main(void) {
  unsigned noise = 1;
  for (size_t at = 0; at < sizeof w; at++) ((unsigned char *)&w)[at] = (noise = noise * 69069 + 1) >> 24;
  strcpy(w.text, "abcdefghijklmnopqrstuvwx");
  int *middle = w.cursor = w.ints + ${LENGTH / 2};
  struct Record *record = w.records + ${LENGTH / 2};
  for (int at = 0; at < ${LENGTH}; at++) {
    struct Record *one = w.records + at;
    one->ratio = at / 7.0, one->part = -at / 3.0f, one->colour = at % 2 ? Blue : Red;
    one->cursor = middle + at % 2, one->next = record - at % 2;
  }
  memcpy(&kept, &w, sizeof w);
  struct Range range = {middle - 1, middle + 1};
  look(middle, record, range, w.text + ${LENGTH / 2}, -7, 2.5, 0xfedcba9876543210${cxx ? ', middle[1], record[1]' : ''});
}
`;
}

/** Writes the program into the folder, builds it with `FLAGS` and these flags, and runs it for the outcomes. */
export async function randomProgram(
  folder: string,
  options: Options,
  flags: string[] = [],
): Promise<{ source: string; outcomes: Outcome[] }> {
  const generator = new Generator(options);
  const expressions = Array.from({ length: options.count }, () => generator.expression());
  const source = join(folder, options.language === 'c' ? 'expressions.c' : 'expressions.cc');
  await writeFile(source, sourceOf(expressions, options.language === 'c++'));
  const { stdout } = await run(await compile(source, [...FLAGS, ...flags]), { maxBuffer: 2 ** 28 });
  const lines = stdout.split('\n');
  const outcomes = expressions.map((expression, index): Outcome => {
    const [printed = '', after] = (lines[index] as string).split(' ');
    const { kind } = expression;
    return {
      ...expression,
      after,
      value: kind === 'text' ? printed : kind === 'real' ? Number(printed) : BigInt(printed),
    };
  });
  return { source, outcomes };
}

/** A walk's node as an `Outcome` has its value. What is no value, such as an error, is left as its text. */
export function outcomeOf(node: { kind: string; valueType: string; value: unknown }): Outcome['value'] {
  if (node.valueType === 's' || node.valueType === 'd') return node.value as string | number;
  return BigInt((node.kind === 'enum' ? (node.value as string[])[1] : node.value) as string);
}
