/** Parses Rust's expressions into the tree of C's. It has no ranges, closures, or literals of tuples and structs. */
import { type Expression, ExpressionError, type Syntax, type TypeName } from '../expressions/syntax.js';
import { literalCodes } from '../expressions/tokens.js';

const MAX_TOKENS = 4096;
const MAX_NESTING = 200;

const TOKEN = new RegExp(
  [
    /b?'(?:\\[^']*'?|[^'\\])'|"(?:\\.|[^"\\])*"/,
    // A field of a tuple comes before a number, or `t.0.1` would have a fraction.
    /(?<=(?<!\.)\.)\d+|0[xob]\w+|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d+)?\w*/,
    /(?:::)?[\p{L}_$][\p{L}\p{N}_$]*(?:::[\p{L}\p{N}_]+)*/u,
    /&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\S/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  ['||', '&&', '== != < > <= >=', '|', '^', '&', '<< >>', '+ -', '* / %', 'as'].flatMap((level, index) =>
    level.split(' ').map((operator) => [operator, index + 1] as const),
  ),
);
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>|)=$/;
const NAME = /^(::)?[\p{L}_$]/u;
const INTEGER = /^(0x[\da-fA-F]+|0o[0-7]+|0b[01]+|\d+)([iu](?:\d+|size))?$/;
const FLOAT = /^(\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)(f32|f64)?$/;

const typeNamed = (name: string): TypeName => ({ specifier: { kind: 'named', name }, derivations: [] });

/** With its escapes as C writes them. */
function inC(literal: string): string {
  return literal.replace(/\\(?:u\{([\da-fA-F]+)\}|x([\da-fA-F]{2})|(0)|.)/g, (whole, point, byte, nul) => {
    const digits: string | undefined = point ?? byte ?? nul;
    return digits === undefined ? whole : `\\U${digits.padStart(8, '0')}`;
  });
}

class Parser {
  readonly #tokens: RegExpExecArray[];
  #position = 0;
  #nesting = 0;

  constructor(text: string) {
    this.#tokens = [...text.matchAll(TOKEN)];
    if (this.#tokens.length > MAX_TOKENS) throw new ExpressionError(`It has more than ${MAX_TOKENS} tokens.`);
  }

  /** An expression, and the token that ends it. */
  closedBy(end: string): Expression {
    const inner = this.#assignment();
    if (!this.#accept(end)) this.#fail();
    return inner;
  }

  get #next(): string {
    return this.#tokens[this.#position]?.[0] ?? '';
  }

  get #start(): number {
    return this.#tokens[this.#position]?.index ?? 0;
  }

  #take(): string {
    const text = this.#next;
    this.#position++;
    return text;
  }

  #accept(text: string): boolean {
    return this.#next === text && this.#take() === text;
  }

  #fail(): never {
    throw new ExpressionError('Syntax error.');
  }

  #node(start: number, syntax: Syntax): Expression {
    const last = this.#tokens[this.#position - 1] ?? this.#fail();
    return { ...syntax, start, end: last.index + last[0].length };
  }

  #nested(parse: () => Expression): Expression {
    if (++this.#nesting > MAX_NESTING) throw new ExpressionError('It is nested too deeply.');
    const parsed = parse();
    this.#nesting--;
    return parsed;
  }

  #assignment(): Expression {
    return this.#nested(() => {
      const target = this.#binary(1);
      const operator = ASSIGNMENT.exec(this.#next)?.[1];
      if (operator === undefined) return target;
      this.#take();
      return this.#node(target.start, { kind: 'assignment', operator, target, value: this.#assignment() });
    });
  }

  #binary(lowest: number): Expression {
    for (let left = this.#unary(); ; ) {
      const level = PRECEDENCE.get(this.#next) ?? 0;
      if (level < lowest) return left;
      const operator = this.#take();
      left = this.#node(
        left.start,
        operator === 'as'
          ? { kind: 'cast', type: this.#type(), operand: left, reinterpret: false }
          : { kind: 'binary', operator, left, right: this.#binary(level + 1) },
      );
    }
  }

  #type(): TypeName {
    if (!this.#accept('*')) return NAME.test(this.#next) ? typeNamed(this.#take()) : this.#fail();
    if (!this.#accept('const') && !this.#accept('mut')) this.#fail();
    return NAME.test(this.#next) ? { ...typeNamed(this.#take()), derivations: ['*'] } : this.#fail();
  }

  #unary(): Expression {
    const start = this.#start;
    if (!/^[-+*&!]$/.test(this.#next)) return this.#postfix(this.#primary());
    const operator = this.#take();
    return this.#node(start, { kind: 'unary', operator, operand: this.#nested(() => this.#unary()) });
  }

  #postfix(first: Expression): Expression {
    const { start } = first;
    for (let object = first; ; ) {
      if (this.#accept('[')) {
        object = this.#node(start, { kind: 'index', object, index: this.closedBy(']') });
      } else if (this.#accept('(')) {
        const args = [];
        while (!this.#accept(')')) {
          if (args.length > 0 && !this.#accept(',')) this.#fail();
          args.push(this.#assignment());
        }
        object = this.#node(start, { kind: 'call', callee: object, args });
      } else if (this.#accept('.')) {
        const word = /^[\p{L}\d_]/u.test(this.#next) ? this.#take() : this.#fail();
        // The debug information calls a tuple's fields `__0`, `__1` and so on.
        object = this.#node(start, {
          kind: 'member',
          object,
          name: word.replace(/^\d/, '__$&'),
          arrow: false,
        });
      } else {
        return object;
      }
    }
  }

  #primary(): Expression {
    const [start, text] = [this.#start, this.#take()];
    if (text === '(') return this.#node(start, this.closedBy(')'));
    if (/^\d/.test(text)) return this.#number(start, text.replaceAll('_', ''));
    if (/^".*"$/s.test(text)) {
      return this.#node(start, {
        kind: 'string',
        bytes: Buffer.from(literalCodes(inC(text)).codes).toString('latin1'),
      });
    }
    if (/^b?'.+'$/s.test(text)) {
      const [code = 0] = literalCodes(`U${inC(text.replace(/^b/, ''))}`).codes;
      return this.#node(start, { kind: 'character', code, wide: true });
    }
    return NAME.test(text) ? this.#node(start, { kind: 'name', name: text }) : this.#fail();
  }

  /** One with a suffix is a cast of one without. */
  #number(start: number, spelt: string): Expression {
    const integer = INTEGER.exec(spelt);
    const [, digits = '', suffix] = integer ?? FLOAT.exec(spelt) ?? this.#fail();
    const text = integer ? `${BigInt(digits)}` : Number(digits).toExponential();
    const operand = this.#node(start, { kind: 'number', text });
    if (!suffix) return operand;
    return this.#node(start, { kind: 'cast', type: typeNamed(suffix), operand, reinterpret: false });
  }
}

export function parseRust(text: string): Expression {
  return new Parser(text).closedBy('');
}
