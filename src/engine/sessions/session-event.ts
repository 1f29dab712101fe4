import type { SignalDefinition } from '../../models/interface.js';
import { binaryMessage, payloadTypeOf, toVariant } from '../../models/messages.js';
import type { EncodedPayload } from '../dynmods/dynmod.js';

export type Encoding = 'gvariant' | 'json';

export interface SessionEvent {
  readonly seq: number;
  readonly name: string;
  readonly signal: SignalDefinition;
  readonly payload: object;
}

function isEncoded(payload: object): payload is EncodedPayload {
  return typeof (payload as Partial<EncodedPayload>).variantBytes === 'function';
}

/** A Buffer's own `toJSON` has already run on `value`, so the original is taken from the holder. */
function bytesAsBase64(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (!(original instanceof Uint8Array)) return value;
  return Buffer.from(original.buffer, original.byteOffset, original.length).toString('base64');
}

function jsonOf(payload: object): string | Uint8Array {
  if (isEncoded(payload)) return payload.jsonText();
  // Done first for the top level, to spare `toJSON` from making an array of a Buffer.
  const fields = payload as Record<string, unknown>;
  const shallow = Object.keys(fields).map((key) => [key, bytesAsBase64.call(fields, key, fields[key])]);
  return JSON.stringify(Object.fromEntries(shallow), bytesAsBase64);
}

/** One socket message; for `json`, its text as UTF-8. */
export function encodeEvent({ seq, name, signal, payload }: SessionEvent, encoding: Encoding): Uint8Array {
  if (encoding === 'gvariant') {
    const bytes = isEncoded(payload)
      ? payload.variantBytes()
      : toVariant(signal.payload, payload).serialise();
    return binaryMessage(seq, name, payloadTypeOf(signal), bytes);
  }
  const head = `{"seq":${seq},"event":${JSON.stringify(name)},"payload":`;
  const json = jsonOf(payload);
  return typeof json === 'string'
    ? Buffer.from(`${head}${json}}`)
    : Buffer.concat([Buffer.from(head), json, Buffer.from('}')]);
}

/** Roughly how much memory a payload takes. */
export function weigh(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return 16 + value.length;
  if (typeof value !== 'object' || value === null) return 16;
  return Object.values(value).reduce((sum: number, field) => sum + weigh(field), 64);
}
