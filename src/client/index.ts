/** The package's main export: the typed client, and the models that it speaks in. */
export * from '../models/index.js';
export * from '../models/node-tree.js';
export * as schema from '../models/schema.js';
export * from '../models/variant/index.js';
export { fromBase64, toBase64 } from './base64.js';
export type { Calls } from './calls.js';
export { Client, type ClientOptions } from './client.js';
export { ConnectionError, RequestError } from './errors.js';
export { EventDecoder, type EventMap, type SessionEvent } from './events/decode.js';
export type { ConnectOptions, EventStream, StreamEnd, StreamState } from './events/stream.js';
export { type Link, parseLink } from './link.js';
export type { Session } from './session.js';
export type { CallOptions, UploadBody } from './transport.js';
export { decodeBatch } from './walks/batch-decoder.js';
export { type NodeValue, nodeFromJson, type WalkNode } from './walks/node.js';
export { assembleTree, type WalkTree } from './walks/tree.js';
export type { Walk, WalkResult } from './walks/walk.js';
