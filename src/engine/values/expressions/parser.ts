/** Parses C and C++ expressions. */
import {
  type Expression,
  ExpressionError,
  type Syntax,
  type TypeName,
  type TypeSpecifier,
} from './syntax.js';
import { literalCodes, TokenStream } from './tokens.js';

/** C cannot be parsed without knowing which names are types: `(a) - b` may be a cast. */
export type IsType = (name: string) => boolean;

const MAX_NESTING = 200;

const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '@', '+ -', '* / %'].flatMap((level, index) =>
    level.split(' ').map((operator) => [operator, index + 1] as const),
  ),
);
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>|)=$/;
const BASIC_WORD =
  /^(unsigned|signed|short|long|int|char|float|double|void|bool|_Bool|__int(8|16|32|64|128))$/;
const QUALIFIER = /^(const|volatile|typename|__ptr64|__restrict)$/;
const TAG = /^(struct|class|union|enum)$/;
const TYPE_OPERATOR = /^(decltype|typeof|__typeof__|__argument|__base)$/;
const CAST = /^(static|reinterpret|const)_cast$/;
const IN_TEMPLATE = /^(::|[<>,*&()[\]-])$/;
const AFTER_TEMPLATE = /^(::|const|[>,*&()[]|)$/;

class Parser extends TokenStream {
  #nesting = 0;

  constructor(
    text: string,
    private readonly isType: IsType,
  ) {
    super(text);
  }

  /** Gives `parsed`, unless text is left. */
  whole<T>(parsed: T): T {
    if (this.peek().kind !== 'end') this.fail('an operator');
    return parsed;
  }

  /** The text after a comma, if one comes next. */
  rest(): string {
    return this.peek().text === ',' ? this.text.slice(this.peek().end).trim() : this.whole('');
  }

  sequence(): Expression {
    let left = this.assignment();
    while (this.accept(',')) {
      left = this.#node(left.start, { kind: 'binary', operator: ',', left, right: this.assignment() });
    }
    return left;
  }

  assignment(): Expression {
    return this.#nested(() => {
      const { start } = this.peek();
      const left = this.#binary(1);
      if (this.accept('?')) {
        const yes = this.sequence();
        this.expect(':');
        return this.#node(start, { kind: 'conditional', test: left, yes, no: this.assignment() });
      }
      const [text, tokens] = this.#operator();
      const operator = ASSIGNMENT.exec(text)?.[1];
      if (operator === undefined) return left;
      this.position += tokens;
      return this.#node(start, { kind: 'assignment', operator, target: left, value: this.assignment() });
    });
  }

  typeName(): TypeName {
    const specifier = this.#nested(() => this.#specifier());
    const derivations: TypeName['derivations'][number][] = this.#pointers();
    let outer: ('*' | '&')[] = [];
    if (this.peek().text === '(' && /^[*&]$/.test(this.peek(1).text) && this.peek(2).text === ')') {
      this.next();
      outer = this.#pointers();
      this.next();
    }
    const lengths = [];
    while (this.accept('[')) lengths.unshift(this.#closedBy(']'));
    return { specifier, derivations: [...derivations, ...lengths, ...outer] };
  }

  #node(start: number, syntax: Syntax): Expression {
    return { ...syntax, start, end: this.peek(-1).end };
  }

  #nested<T>(parse: () => T): T {
    if (++this.#nesting > MAX_NESTING) throw new ExpressionError('It is nested too deeply.');
    const parsed = parse();
    this.#nesting--;
    return parsed;
  }

  #closedBy(bracket: string): Expression {
    const inner = this.sequence();
    this.expect(bracket);
    return inner;
  }

  /** The operator that comes next, and how many tokens it takes. */
  #operator(): [text: string, tokens: number] {
    const { text, start } = this.peek();
    if (text !== '>') return [text, 1];
    const joined = /^>>?=?/.exec(this.text.slice(start, start + 3))?.[0] as string;
    return [joined, joined.length];
  }

  #binary(lowest: number): Expression {
    const { start } = this.peek();
    for (let left = this.#unary(); ; ) {
      const [operator, tokens] = this.#operator();
      const level = PRECEDENCE.get(operator) ?? 0;
      if (level < lowest) return left;
      this.position += tokens;
      left = this.#node(start, { kind: 'binary', operator, left, right: this.#binary(level + 1) });
    }
  }

  #unary(): Expression {
    const { text, start } = this.peek();
    const operand = (): Expression => this.#nested(() => this.#unary());
    if (/^[-+*&!~]$/.test(text)) {
      this.next();
      return this.#node(start, { kind: 'unary', operator: text, operand: operand() });
    }
    if (this.accept('++') || this.accept('--')) return this.#step(start, text, operand(), false);
    if (/^(sizeof|alignof|_Alignof|__alignof(__)?)$/.test(text)) {
      this.next();
      const type = this.#bracketedType() ?? {
        specifier: { kind: 'decltype', operand: operand() },
        derivations: [],
      };
      return this.#node(start, { kind: text === 'sizeof' ? text : 'alignof', type });
    }
    const type = this.#bracketedType();
    if (type) return this.#node(start, { kind: 'cast', type, operand: operand(), reinterpret: false });
    return this.#postfix(start, this.#primary());
  }

  #step(start: number, text: string, target: Expression, earlier: boolean): Expression {
    const value = this.#node(start, { kind: 'number', text: '1' });
    return this.#node(start, { kind: 'assignment', operator: text[0] as string, target, value, earlier });
  }

  #postfix(start: number, first: Expression): Expression {
    for (let object = first; ; ) {
      const { text } = this.peek();
      if (this.accept('[')) {
        object = this.#node(start, { kind: 'index', object, index: this.#closedBy(']') });
      } else if (this.accept('(')) {
        const args = [];
        while (!this.accept(')')) {
          if (args.length > 0) this.expect(',');
          args.push(this.assignment());
        }
        object = this.#node(start, { kind: 'call', callee: object, args });
      } else if (this.accept('.') || this.accept('->')) {
        object = this.#node(start, { kind: 'member', object, name: this.#name(), arrow: text === '->' });
      } else if (this.accept('++') || this.accept('--')) {
        object = this.#step(start, text, object, true);
      } else {
        return object;
      }
    }
  }

  #primary(): Expression {
    const { kind, text, start } = this.peek();
    if (this.accept('(')) return this.#node(start, this.#closedBy(')'));
    if (kind === 'number') return this.#node(start, { kind, text: this.next().text });
    if (kind === 'character' || kind === 'string') return this.#node(start, this.#literal(kind));
    if (CAST.test(text)) {
      this.next();
      this.expect('<');
      const type = this.typeName();
      this.expect('>');
      this.expect('(');
      const reinterpret = text === 'reinterpret_cast';
      return this.#node(start, { kind: 'cast', type, operand: this.#closedBy(')'), reinterpret });
    }
    if (text === 'offsetof' && this.peek(1).text === '(') {
      this.position += 2;
      const type = this.typeName();
      this.expect(',');
      const path = [this.#name()];
      while (this.accept('.')) path.push(this.#name());
      this.expect(')');
      return this.#node(start, { kind: text, type, path });
    }
    if (kind !== 'word' && text !== '::') this.fail('a value');
    return this.#node(start, { kind: 'name', name: this.#name() });
  }

  #literal(kind: 'character' | 'string'): Syntax {
    const { text } = this.next();
    const { codes, wide } = literalCodes(text);
    if (kind === 'string') {
      const bytes = wide
        ? Buffer.from(codes.map((code) => String.fromCodePoint(code)).join(''))
        : Buffer.from(codes);
      return { kind, bytes: bytes.toString('latin1') };
    }
    if (codes.length !== 1) throw new ExpressionError(`${text} is not one character.`);
    return { kind, code: codes[0] as number, wide };
  }

  /** A name with its scopes and template arguments. */
  #name(): string {
    let name = this.accept('::') ? '::' : '';
    for (;;) {
      if (this.peek().kind !== 'word') this.fail('a name');
      name += this.next().text;
      name += this.#templateArguments();
      if (!this.accept('::')) return name;
      name += '::';
    }
  }

  /** Takes `<…>`, if what lies between and after the brackets cannot be meant as comparisons. */
  #templateArguments(): string {
    if (this.peek().text !== '<') return '';
    let angles = 0;
    let rounds = 0;
    for (let ahead = 0; ; ahead++) {
      const { kind, text, end } = this.peek(ahead);
      if (kind === 'end' || kind === 'string' || (kind === 'symbol' && !IN_TEMPLATE.test(text))) return '';
      if (text === '(' || text === ')') rounds += text === '(' ? 1 : -1;
      if (text === '<' || text === '>') angles += text === '<' ? 1 : -1;
      if (rounds < 0) return '';
      if (angles > 0) continue;
      if (rounds > 0 || !AFTER_TEMPLATE.test(this.peek(ahead + 1).text)) return '';
      const all = this.text.slice(this.peek().start, end);
      this.position += ahead + 1;
      return all;
    }
  }

  /** Takes `(type)`, if that is what comes next. */
  #bracketedType(): TypeName | undefined {
    const before = this.position;
    if (!this.accept('(')) return undefined;
    const { kind, text } = this.peek();
    const isKeyword = [QUALIFIER, TAG, TYPE_OPERATOR].some((word) => word.test(text));
    const isBasic =
      BASIC_WORD.test(text) &&
      (this.peek(1).text !== '(' || (this.peek(3).text === ')' && this.peek(2).text === '*'));
    if (isKeyword || isBasic || ((kind === 'word' || text === '::') && this.#namesType())) {
      const type = this.typeName();
      this.expect(')');
      return type;
    }
    this.position = before;
    return undefined;
  }

  /** Whether the name that comes next, inside a bracket, starts a type. */
  #namesType(): boolean {
    const before = this.position;
    const name = this.#name();
    const pointers = this.#pointers().length;
    const [first, second, third] = [this.peek(), this.peek(1), this.peek(2)];
    this.position = before;
    if (first.text === '(') return second.text === '*' && third.text === ')';
    if (first.text !== ')') return false;
    if (pointers > 0 || /^[!~]$/.test(second.text) || !/^(symbol|end)$/.test(second.kind)) return true;
    const isOperand =
      /^([-+*&(]|\+\+|--|::)$/.test(second.text) || /sizeof|alignof/i.test(this.peek(-2).text);
    return isOperand && this.isType(name);
  }

  #qualifiers(): void {
    while (QUALIFIER.test(this.peek().text)) this.next();
  }

  #pointers(): ('*' | '&')[] {
    const found: ('*' | '&')[] = [];
    for (this.#qualifiers(); /^(\*|&&?)$/.test(this.peek().text); this.#qualifiers()) {
      found.push(this.next().text === '*' ? '*' : '&');
    }
    return found;
  }

  #specifier(): TypeSpecifier {
    this.#qualifiers();
    const words = [];
    for (; BASIC_WORD.test(this.peek().text); this.#qualifiers()) words.push(this.next().text);
    if (words.length > 0) return { kind: 'named', name: words.join(' ') };
    if (TAG.test(this.peek().text)) return { kind: 'named', name: `${this.next().text} ${this.#name()}` };
    if (!TYPE_OPERATOR.test(this.peek().text)) return { kind: 'named', name: this.#name() };
    const { text } = this.next();
    this.expect('(');
    let of: TypeSpecifier;
    if (text === '__argument' || text === '__base') {
      const inner = this.typeName();
      this.expect(',');
      of = { kind: text === '__base' ? 'base' : 'argument', of: inner, index: this.#closedBy(')') };
    } else {
      of = { kind: 'decltype', operand: this.#closedBy(')') };
    }
    return this.accept('::') ? { kind: 'nested', of, name: this.#name() } : of;
  }
}

export function parseExpression(text: string, isType: IsType): Expression {
  const parser = new Parser(text, isType);
  return parser.whole(parser.sequence());
}

/** An expression, and the format specifier that may follow it after a comma. */
export function parseFormatted(text: string, isType: IsType): { expression: Expression; format: string } {
  const parser = new Parser(text, isType);
  return { expression: parser.assignment(), format: parser.rest() };
}

export function parseTypeName(text: string, isType: IsType): TypeName {
  const parser = new Parser(text, isType);
  return parser.whole(parser.typeName());
}
