/** The vocabulary in which requests, responses and events are described. Every schema is JSON Schema. */
import Type from 'typebox';

export type Schema = Type.TSchema;
export type Shape<S extends Schema> = Type.Static<S>;

const INT32_MAX = 2 ** 31 - 1;

/** The longest path, name, argument or other short text that a request may hold. */
export const MAX_TEXT = 131_072;

/** An object that clients send: unknown fields are refused. */
export function request<P extends Type.TProperties>(
  properties: P,
  options: Type.TObjectOptions = {},
): Type.TObject<P> {
  return Type.Object(properties, { ...options, additionalProperties: false });
}

/** An object that clients receive: later releases may add fields. A `title` names it in OpenAPI. */
export const record = Type.Object;
export const optional = Type.Optional;
export const array = Type.Array;

export function text(description: string, options: Type.TStringOptions = {}): Type.TString {
  return Type.String({ description, ...options });
}

/** Text that the operating system or the debugger will get, so it cannot hold a NUL. */
export function systemText(description: string, options: Type.TStringOptions = {}): Type.TString {
  return text(description, { minLength: 1, maxLength: MAX_TEXT, pattern: NO_NUL, ...options });
}
export const NO_NUL = '^[^\\u0000]*$';

/** Source-language text for the debugger to evaluate. The server bounds its length by a setting. */
export function expression(description: string): Type.TString {
  return text(description, { minLength: 1, pattern: NO_NUL, format: 'expression' });
}

export function flag(description: string): Type.TBoolean {
  return Type.Boolean({ description });
}

/** A 32-bit integer, never negative unless `minimum` says so. */
export function integer(description: string, options: Type.TNumberOptions = {}): Type.TInteger {
  return Type.Integer({ description, minimum: 0, maximum: INT32_MAX, ...options });
}

/** A count that may outgrow 32 bits but never 53, such as a sequence number. */
export function counter(description: string): Type.TInteger {
  return integer(description, { maximum: Number.MAX_SAFE_INTEGER });
}

export function address(description: string): Type.TString {
  return text(description, { pattern: ADDRESS });
}
export const ADDRESS = '^0x[0-9a-fA-F]{1,16}$';

export function timestamp(description: string): Type.TString {
  return text(description, { format: 'date-time' });
}

export function base64(description: string): Type.TString {
  return text(description, { contentEncoding: 'base64', pattern: BASE64 });
}
export const BASE64 = '^[A-Za-z0-9+/]*={0,2}$';

/** Bytes in an event: `ay` in GVariant, base64 in JSON. */
export function bytes(description: string): Type.TUnsafe<Uint8Array> {
  return Type.Unsafe<Uint8Array>({ type: 'string', contentEncoding: 'base64', description });
}

export function choice<const V extends readonly string[]>(
  values: V,
  description: string,
): Type.TUnsafe<V[number]> {
  return Type.Unsafe<V[number]>({ type: 'string', enum: values, description });
}

/** An object with any keys, whose values all fit one schema. */
export function dictionary<S extends Schema>(
  values: S,
  options: Type.TObjectOptions,
): Type.TUnsafe<Record<string, Shape<S>>> {
  return Type.Unsafe<Record<string, Shape<S>>>({ type: 'object', additionalProperties: values, ...options });
}

/** Any JSON object. */
export function anyObject(description: string): Type.TUnsafe<Record<string, unknown>> {
  return Type.Unsafe<Record<string, unknown>>({ type: 'object', additionalProperties: true, description });
}

/** One of several objects, told apart by their `kind` field. */
export function byKind<const S extends readonly Schema[]>(
  variants: S,
  options: Type.TObjectOptions,
): Type.TUnsafe<Shape<S[number]>> {
  return Type.Unsafe<Shape<S[number]>>({
    type: 'object',
    required: ['kind'],
    discriminator: { propertyName: 'kind' },
    oneOf: variants,
    ...options,
  });
}

/** The answer of every route that lists things. */
export function items<S extends Schema>(item: S): Type.TObject<{ items: Type.TArray<S> }> {
  return record({ items: array(item) });
}
