/** Events as socket messages. A signal's schema decides the Variant type of each field. */
import type { SignalDefinition } from './interface.js';
import { framedSize, Variant, writeOffset } from './variant/index.js';

/** The parts of JSON Schema that decide a Variant type. */
interface Described {
  readonly type?: unknown;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly contentEncoding?: string;
  readonly items?: Described;
  readonly properties?: Readonly<Record<string, Described>>;
}

const PAYLOAD_TYPE = 'a{sv}';
const utf8 = new TextEncoder();

function integerType({ minimum = -Infinity, maximum = Infinity }: Described): string {
  if (minimum >= 0) return maximum < 2 ** 32 ? 'u' : 't';
  return minimum >= -(2 ** 31) && maximum < 2 ** 31 ? 'i' : 'x';
}

/** `v` where the schema does not say; the value then decides. */
export function variantTypeOf(schema: Described): string {
  switch (schema.type) {
    case 'boolean':
      return 'b';
    case 'integer':
      return integerType(schema);
    case 'number':
      return 'd';
    case 'string':
      return schema.contentEncoding === 'base64' ? 'ay' : 's';
    case 'array':
      return `a${variantTypeOf(schema.items ?? {})}`;
    case 'object':
      return PAYLOAD_TYPE;
    default:
      return 'v';
  }
}

export function payloadTypeOf(signal: SignalDefinition): string {
  return signal.variantType ?? PAYLOAD_TYPE;
}

function describe(value: unknown): Described {
  if (value instanceof Uint8Array) return { type: 'string', contentEncoding: 'base64' };
  return { type: Array.isArray(value) ? 'array' : typeof value === 'bigint' ? 'integer' : typeof value };
}

/** A GVariant string is UTF-8 with no NUL. */
function storable(text: string): string {
  return text.replace(/[\0\p{Surrogate}]/gu, '\ufffd');
}

function toPlain(schema: Described, value: unknown): unknown {
  const type = variantTypeOf(schema);
  if (type === 'v') return toVariant(schema, value);
  if (type === 'x' || type === 't') return BigInt(value as number);
  if (type === 's') return storable(value as string);
  if (type === PAYLOAD_TYPE) {
    const present = Object.entries(value ?? {}).filter(([, field]) => field !== undefined && field !== null);
    return new Map(
      present.map(([name, field]) => [storable(name), toVariant(schema.properties?.[name] ?? {}, field)]),
    );
  }
  return Array.isArray(value) ? value.map((item) => toPlain(schema.items ?? {}, item)) : value;
}

export function toVariant(schema: Described, value: unknown): Variant {
  const known = variantTypeOf(schema) === 'v' ? describe(value) : schema;
  const type = variantTypeOf(known);
  if (type === 'v') throw new TypeError(`An event cannot hold a value of type ${typeof value}.`);
  return Variant.of(type, toPlain(known, value));
}

/** Frames a serialised payload as a `(tsv)` without decoding it. */
export function binaryMessage(
  seq: number,
  event: string,
  payloadType: string,
  payload: Uint8Array,
  allocate = (size: number): Uint8Array => new Uint8Array(size),
): Uint8Array {
  const pieces = [...binaryMessagePieces(seq, event, payloadType, [payload])];
  const message = allocate(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    message.set(piece, at);
    at += piece.length;
  }
  return message;
}

/** The same for a payload that comes in pieces. */
export function* binaryMessagePieces(
  seq: number,
  event: string,
  payloadType: string,
  payload: Iterable<Uint8Array>,
): Generator<Uint8Array> {
  const name = utf8.encode(event);
  const nameEnd = 8 + name.length + 1;
  const head = new Uint8Array(Math.ceil(nameEnd / 8) * 8);
  new DataView(head.buffer).setBigUint64(0, BigInt(seq), true);
  head.set(name, 8);
  yield head;
  let sent = head.length;
  for (const piece of payload) {
    sent += piece.length;
    yield piece;
  }
  const { size, offsetWidth } = framedSize(sent + 1 + payloadType.length, 1);
  const tail = new Uint8Array(size - sent);
  tail.set(utf8.encode(payloadType), 1);
  writeOffset(tail, tail.length - offsetWidth, nameEnd, offsetWidth);
  yield tail;
}
