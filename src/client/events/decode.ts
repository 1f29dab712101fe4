/** Turns a message in either encoding into the same typed event. */
import { MESSAGE_TYPE } from '../../models/api/events.js';
import { ServerApi } from '../../models/api/index.js';
import type { InterfaceDefinition, Payload } from '../../models/interface.js';
import { IDebugger } from '../../models/interfaces/debugger/index.js';
import { IVarSearch } from '../../models/interfaces/var-search.js';
import { IVarWalker } from '../../models/interfaces/var-walker.js';
import { type JsonNode, NOTES_TYPE } from '../../models/interfaces/walk-node.js';
import { alignUp, offsetWidthOf, Variant } from '../../models/variant/index.js';
import { fromBase64 } from '../base64.js';
import { decodeBatch } from '../walks/batch-decoder.js';
import { nodeFromJson, type WalkNode } from '../walks/node.js';

export type Payloads<D extends InterfaceDefinition> = { [Name in keyof D['signals']]: Payload<D, Name> };

/** The payload of each event that the package defines. */
export type EventMap = Payloads<typeof ServerApi> &
  Payloads<typeof IDebugger> &
  Payloads<typeof IVarSearch> &
  Omit<Payloads<typeof IVarWalker>, 'walk.nodes'> & { 'walk.nodes': { walk: string; nodes: WalkNode[] } };

/** An outside dynmod's events come in this shape too, under their own names. */
export type SessionEvent = {
  [Name in keyof EventMap]: { readonly seq: number; readonly event: Name; readonly payload: EventMap[Name] };
}[keyof EventMap];

/** The parts of a JSON Schema that say how a value travels. */
interface Hints {
  readonly type?: string;
  readonly contentEncoding?: string;
  readonly pattern?: string;
  readonly items?: Hints;
  readonly properties?: Readonly<Record<string, Hints>>;
}

const NODES_EVENT = 'walk.nodes';
const NOTES_EVENT = 'walk.notes';
const NODES_NAME = new TextEncoder().encode(`${NODES_EVENT}\0`);
const NODES_SUFFIX = new TextEncoder().encode(`\0${IVarWalker.signals[NODES_EVENT].variantType}`);
const NAME_START = 8;

export class EventDecoder {
  readonly #payloads = new Map<string, Hints>();
  /** From `walk.notes`, for the batch that follows it at once. */
  #notes: { walk: string; byNode: Map<number, string> } | undefined;

  constructor() {
    for (const definition of [ServerApi, IDebugger, IVarWalker, IVarSearch]) this.learn(definition);
  }

  /** Without its definition, an event's bytes stay base64 in JSON, and 64-bit numbers stay bigints. */
  learn(definition: InterfaceDefinition): void {
    for (const [name, signal] of Object.entries(definition.signals)) {
      this.#payloads.set(name, signal.payload as Hints);
    }
  }

  decode(data: string | Uint8Array): SessionEvent {
    return (typeof data === 'string' ? this.#fromJson(data) : this.#fromVariant(data)) as SessionEvent;
  }

  #fromJson(text: string): unknown {
    const { seq, event, payload } = JSON.parse(text);
    if (event !== NODES_EVENT) {
      return { seq: Number(seq), event, payload: conform(payload, this.#payloads.get(event)) };
    }
    const nodes = (payload.nodes as JsonNode[]).map(nodeFromJson);
    return { seq: Number(seq), event, payload: { walk: payload.walk, nodes } };
  }

  #fromVariant(bytes: Uint8Array): unknown {
    const payloadEnd = bytes.length - offsetWidthOf(bytes.length) - NODES_SUFFIX.length;
    if (holds(bytes, NAME_START, NODES_NAME) && holds(bytes, payloadEnd, NODES_SUFFIX)) {
      const seq = Number(new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0, true));
      const payload = decodeBatch(bytes.subarray(alignUp(NAME_START + NODES_NAME.length, 8), payloadEnd));
      return { seq, event: NODES_EVENT, payload: this.#withNotes(payload) };
    }
    const message = Variant.deserialise(MESSAGE_TYPE, bytes);
    if (!message.isNormal()) throw new RangeError('a message is not in normal form');
    const [seq, event, payload] = message.get(MESSAGE_TYPE);
    if (event !== NOTES_EVENT)
      return { seq: Number(seq), event, payload: conform(payload, this.#payloads.get(event)) };
    const [walk, notes] = payload.get(NOTES_TYPE);
    this.#notes = { walk, byNode: new Map(notes) };
    return {
      seq: Number(seq),
      event,
      payload: { walk, notes: notes.map(([node, text]) => ({ node, text })) },
    };
  }

  #withNotes(batch: EventMap['walk.nodes']): EventMap['walk.nodes'] {
    const notes = this.#notes;
    this.#notes = undefined;
    if (notes?.walk !== batch.walk) return batch;
    const nodes = batch.nodes.map((node) => {
      const note = notes.byNode.get(node.id);
      return note === undefined ? node : { ...node, note };
    });
    return { walk: batch.walk, nodes };
  }
}

function holds(bytes: Uint8Array, at: number, part: Uint8Array): boolean {
  return part.every((byte, index) => bytes[at + index] === byte);
}

/** Gives a value the type that its schema promises. */
function conform(value: unknown, schema: Hints | undefined): unknown {
  if (value instanceof Variant) return conform(value.unpack(), schema);
  if (typeof value === 'bigint') return schema?.type === 'integer' ? Number(value) : value;
  if (typeof value === 'string') {
    return schema?.contentEncoding === 'base64' && !schema.pattern ? fromBase64(value) : value;
  }
  if (Array.isArray(value)) return value.map((item) => conform(item, schema?.items));
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  const fields = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(
    fields.map(([name, field]) => [name, conform(field, schema?.properties?.[name])]),
  );
}
