/** The types of one program, as far as expressions have needed them. */
import type { Target } from '../debug-info.js';
import { Wait } from '../faults.js';
import type { LayoutTable } from '../layouts/layout.js';
import type { Reader } from '../reader.js';
import type { TypeInfo, TypeQuestions, TypeSpec } from '../type-info.js';

/** A type that an expression has made up, such as a pointer to another, has no `id` and may have `inner`. */
export type Type = Omit<TypeSpec, 'id'> & { readonly id?: number; readonly inner?: Type };

/** Whole numbers by their usual typedefs and by MSVC's keywords. */
const SIZED = /^(?:(u)?int(8|16|32|64)_t|(unsigned )?(?:signed )?__int(8|16|32|64|128))$/;
const POINTER_SIZED: Readonly<Record<string, boolean>> = {
  size_t: false,
  uintptr_t: false,
  ssize_t: true,
  intptr_t: true,
  ptrdiff_t: true,
};
/** Their sign or size differs between processors. */
const CHARACTER = /^(char|wchar_t|char16_t|char32_t|long double)$/;

/** A class whose members the debug information does not describe. */
export function isOnlyDeclared({ kind, size, members }: Type): boolean {
  return kind === 'record' && size === 0 && !members?.length;
}

/** The answers that the debugger has given, which hold until the program's symbols change. */
export class KnownTypes {
  readonly specs = new Map<number, TypeSpec>();
  readonly answers = new Map<string, unknown>();
}

/** Every method may throw a `Wait`, after which it is to be called again. */
export class Types {
  readonly void: Type = { kind: 'void', name: 'void', size: 0 };
  readonly bool: Type;
  readonly int: Type;
  readonly size: Type;
  readonly difference: Type;

  constructor(
    private readonly known: KnownTypes,
    private readonly info: TypeInfo,
    readonly target: Target,
  ) {
    this.bool = { ...this.integer(1, false), name: 'bool', boolean: true };
    this.int = this.integer(4, true);
    this.size = this.integer(target.pointerSize, false);
    this.difference = this.integer(target.pointerSize, true);
  }

  ask<K extends keyof TypeQuestions>(question: K, about: TypeQuestions[K][0]): TypeQuestions[K][1] {
    const { answers } = this.known;
    const key = question + JSON.stringify(about);
    if (answers.has(key)) return answers.get(key) as TypeQuestions[K][1];
    throw new Wait(this.info(question, about).then((answer) => answers.set(key, answer)));
  }

  get(id: number): Type {
    const { specs } = this.known;
    const known = specs.get(id);
    if (known) return known;
    throw new Wait(
      this.info('describe', { type: id }).then((described) => {
        for (const spec of described) specs.set(spec.id, spec);
      }),
    );
  }

  /** What a pointer or reference leads to, or an array's element. */
  inner(type: Type): Type {
    return type.inner ?? this.get(type.target as number);
  }

  integer(size: number, signed: boolean): Type {
    const long = this.target.pointerSize === 8 ? 'long' : 'long long';
    const word = { 1: 'char', 2: 'short', 4: 'int', 8: long }[size] ?? '__int128';
    const sign = signed ? (size === 1 ? 'signed ' : '') : 'unsigned ';
    return { kind: 'integer', name: sign + word, size, signed, little: this.target.little };
  }

  float(size: 4 | 8): Type {
    return { kind: 'float', name: size === 4 ? 'float' : 'double', size, little: this.target.little };
  }

  pointerTo(inner: Type, kind: 'pointer' | 'reference' = 'pointer'): Type {
    const { pointerSize: size, little } = this.target;
    return { kind, name: `${inner.name} ${kind === 'pointer' ? '*' : '&'}`, size, little, inner };
  }

  arrayOf(inner: Type, length: number): Type {
    return { kind: 'array', name: `${inner.name} [${length}]`, size: inner.size * length, length, inner };
  }

  /** The type that keywords or a standard typedef name; undefined for any other name. */
  basic(spelt: string): Type | undefined {
    const name = spelt.replace(/^std::/, '');
    if (CHARACTER.test(name)) return this.get(this.ask('basicType', { name }));
    if (name === 'void') return this.void;
    if (name === 'bool' || name === '_Bool') return this.bool;
    if (name === 'float' || name === 'double') return this.float(name === 'float' ? 4 : 8);
    if (Object.hasOwn(POINTER_SIZED, name)) return POINTER_SIZED[name] ? this.difference : this.size;
    const sized = SIZED.exec(name);
    if (sized) return this.integer(Number(sized[2] ?? sized[4]) / 8, !(sized[1] ?? sized[3]));
    const words = name.split(' ');
    if (!words.every((word) => /^(unsigned|signed|short|long|int|char)$/.test(word))) return undefined;
    const longs = words.filter((word) => word === 'long').length;
    const short = words.includes('char') ? 1 : words.includes('short') ? 2 : 4;
    return this.integer([short, this.target.pointerSize][longs] ?? 8, !words.includes('unsigned'));
  }

  /** The debugger's number for the type, which is also that of its layout. */
  idOf(type: Type): number {
    if (type.id !== undefined) return type.id;
    if (!type.inner) return this.ask('basicType', { name: type.name });
    return this.ask('deriveType', { type: this.idOf(type.inner), length: type.length });
  }

  /** Whether they differ only by typedefs and qualifiers. */
  same(first: Type, second: Type): boolean {
    if (first.kind !== second.kind) return false;
    if (first.kind === 'pointer' || first.kind === 'reference' || first.kind === 'array') {
      return first.length === second.length && this.same(this.inner(first), this.inner(second));
    }
    if (first.kind === 'record' || first.enumeration || second.enumeration) {
      // Unnamed types are all called the same.
      return first.name === second.name && (!first.name.includes('{') || first.id === second.id);
    }
    return first.size === second.size && !first.signed === !second.signed;
  }
}

const byTable = new WeakMap<LayoutTable, KnownTypes>();

/** The types that go with a reader's layouts. What is compiled with them must not keep them, since they ask in its walk. */
export function typesOf({ layouts, typeInfo, target }: Reader): Types {
  const known = byTable.get(layouts) ?? new KnownTypes();
  byTable.set(layouts, known);
  return new Types(known, typeInfo, target);
}
