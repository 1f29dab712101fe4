/** Makes up C++ types, a value of each, and what a walk of that value must show. */
import fc from 'fast-check';

export interface Made {
  /** An initialiser. */
  readonly code: string;
  /** As `plain` gives it. */
  readonly shown: unknown;
}

export interface Kind {
  readonly name: string;
  readonly values: fc.Arbitrary<Made>;
}

const INTEGERS = [8, 16, 32, 64].flatMap((bits) => [true, false].map((signed) => ({ bits, signed })));
const codes = (values: readonly Made[]) => values.map(({ code }) => code).join(', ');
const shown = (values: readonly Made[]) => values.map((value) => value.shown);
const escaped = (bytes: Iterable<number>) => Array.from(bytes, (byte) => `\\x${byte.toString(16)}`).join('');

function integer({ bits, signed }: (typeof INTEGERS)[number], width = bits): Kind {
  const name = `${signed ? '' : 'u'}int${bits}_t`;
  const min = signed ? -(2n ** BigInt(width - 1)) : 0n;
  const values = fc.bigInt({ min, max: min + 2n ** BigInt(width) - 1n }).map((value) => ({
    code: `${name}(${BigInt.asUintN(64, value)}ull)`,
    shown: bits === 64 ? `${value}` : Number(value),
  }));
  return { name, values };
}

function floating(name: 'float' | 'double'): Kind {
  const values = fc[name]().map((value) => {
    const bits = new BigUint64Array(Float64Array.of(value).buffer)[0];
    return {
      code: `${name}(std::bit_cast<double>(${bits}ull))`,
      shown: Number.isFinite(value) ? value : `${value}`,
    };
  });
  return { name, values };
}

const text = fc.string({ unit: 'binary', maxLength: 20 });

const LEAVES: Kind[] = [
  ...INTEGERS.map((one) => integer(one)),
  floating('float'),
  floating('double'),
  { name: 'bool', values: fc.boolean().map((value) => ({ code: `${value}`, shown: value })) },
  {
    name: 'std::string',
    values: fc
      .oneof(
        text.map((value) => Buffer.from(value)),
        fc.uint8Array().map((bytes) => Buffer.from(bytes)),
      )
      .map((bytes) => ({
        code: `std::string("${escaped(bytes)}", ${bytes.length})`,
        shown:
          Buffer.from(bytes.toString()).equals(bytes) && !bytes.includes(0) ? bytes.toString() : [...bytes],
      })),
  },
  {
    name: 'std::u32string',
    values: text.map((value) => {
      const points = Array.from(value, (character) => character.codePointAt(0)!);
      return {
        code: `std::u32string(U"${escaped(points)}", ${points.length})`,
        shown: value.includes('\0') ? [...Buffer.from(value)] : value,
      };
    }),
  },
];

/** Gathers the declarations that its kinds need. Each kind has a short name, so initialisers stay short. */
export class Program {
  readonly declarations: string[] = [];
  #seed: number;

  constructor(seed: number) {
    this.#seed = seed;
  }

  pick<T>(from: fc.Arbitrary<T>): T {
    return fc.sample(from, { seed: this.#seed++, numRuns: 1 })[0]!;
  }

  kind(depth: number): Kind {
    if (depth === 0) return this.pick(fc.constantFrom(...LEAVES));
    const inner = () => this.kind(this.pick(fc.nat(depth - 1)));
    const makers = [
      this.#struct,
      this.#struct,
      this.#sequence,
      this.#map,
      this.#holder,
      this.#variant,
      this.#enum,
    ];
    return this.pick(fc.constantFrom(...makers)).call(this, inner);
  }

  #declare(declaration: (name: string) => string, values: fc.Arbitrary<Made>): Kind {
    const name = `T${this.declarations.length}`;
    this.declarations.push(declaration(name));
    return { name, values: values.map((value) => ({ ...value, code: name + value.code })) };
  }

  #alias(type: string, values: fc.Arbitrary<Made>): Kind {
    return this.#declare((name) => `using ${name} = ${type};`, values);
  }

  #struct(inner: () => Kind, isBase = false): Kind {
    const base = !isBase && this.pick(fc.boolean()) ? this.#struct(inner, true) : undefined;
    const fields = Array.from({ length: this.pick(fc.integer({ min: 1, max: 5 })) }, (_, index) => {
      if (this.pick(fc.boolean())) return { kind: inner(), name: `f${index}`, suffix: '' };
      const whole = this.pick(fc.constantFrom(...INTEGERS));
      const width = this.pick(fc.integer({ min: 1, max: whole.bits }));
      return { kind: integer(whole, width), name: `f${index}`, suffix: ` : ${width}` };
    });
    const parts = [...(base ? [{ kind: base, name: base.name }] : []), ...fields];
    const values = fc.tuple(...parts.map(({ kind }) => kind.values)).map((made) => ({
      code: `{${codes(made)}}`,
      shown: Object.fromEntries(parts.map(({ name }, index) => [name, made[index]!.shown])),
    }));
    const body = fields.map(({ kind, name, suffix }) => `${kind.name} ${name}${suffix};`).join(' ');
    const packed =
      fields.every(({ kind }) => /int|bool|float|double/.test(kind.name)) && this.pick(fc.boolean());
    const attribute = packed ? '__attribute__((packed)) ' : '';
    return this.#declare(
      (name) => `struct ${attribute}${name}${base ? ` : ${base.name}` : ''} { ${body} };`,
      values,
    );
  }

  #sequence(inner: () => Kind): Kind {
    const element = inner();
    const template = this.pick(fc.constantFrom('vector', 'deque', 'list', 'forward_list', 'array'));
    const size = template === 'array' ? { minLength: 2, maxLength: 2 } : { maxLength: 4 };
    return this.#alias(
      `std::${template}<${element.name}${template === 'array' ? ', 2' : ''}>`,
      fc.array(element.values, size).map((made) => ({ code: `{${codes(made)}}`, shown: shown(made) })),
    );
  }

  #map(inner: () => Kind): Kind {
    const value = inner();
    const template = this.pick(fc.constantFrom('map', 'unordered_map'));
    // The order of an unordered map is not ours to choose.
    const size = { maxLength: template === 'map' ? 6 : 1, selector: ([key]: [number, Made]) => key };
    const values = fc
      .uniqueArray(fc.tuple(fc.integer({ min: -99, max: 99 }), value.values), size)
      .map((entries) => ({
        code: `{${entries.map(([key, made]) => `{short(${key}), ${made.code}}`).join(', ')}}`,
        shown: entries.toSorted(([a], [b]) => a - b).map(([key, made]) => [key, made.shown]),
      }));
    return this.#alias(`std::${template}<short, ${value.name}>`, values);
  }

  #holder(inner: () => Kind): Kind {
    const { name, values } = inner();
    const isPointer = this.pick(fc.boolean());
    const held = fc.option(values, { freq: 4 }).map((made) => {
      if (!made) return { code: '()', shown: isPointer ? '0x0' : {} };
      if (isPointer) return { code: `(new ${name}(${made.code}))`, shown: { '*': made.shown } };
      return { code: `(std::in_place, ${made.code})`, shown: { value: made.shown } };
    });
    return this.#alias(`std::${isPointer ? 'shared_ptr' : 'optional'}<${name}>`, held);
  }

  #variant(inner: () => Kind): Kind {
    const kinds = [inner(), inner(), inner()];
    const names = kinds.map(({ name }) => name).join(', ');
    if (this.pick(fc.boolean())) {
      const values = fc.tuple(...kinds.map((kind) => kind.values)).map((made) => ({
        code: `(${codes(made)})`,
        shown: Object.fromEntries(made.map((one, index) => [`[${index}]`, one.shown])),
      }));
      return this.#alias(`std::tuple<${names}>`, values);
    }
    const cases = kinds.map(({ values }, index) =>
      values.map((made) => ({
        code: `(std::in_place_index<${index}>, ${made.code})`,
        shown: { [`[${index}]`]: made.shown },
      })),
    );
    return this.#alias(`std::variant<${names}>`, fc.oneof(...cases));
  }

  #enum(): Kind {
    const whole = integer(this.pick(fc.constantFrom(...INTEGERS)));
    const numbers = this.pick(
      fc.uniqueArray(whole.values, { minLength: 1, maxLength: 4, selector: ({ code }) => code }),
    );
    const values = fc.nat(numbers.length - 1).map((index) => ({
      code: `::E${index}`,
      shown: [`E${index}`, `${BigInt.asIntN(64, BigInt(numbers[index]!.shown as string))}`],
    }));
    const body = numbers.map(({ code }, index) => `E${index} = ${code}`).join(', ');
    return this.#declare((name) => `enum class ${name} : ${whole.name} { ${body} };`, values);
  }
}
