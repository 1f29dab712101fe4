/** `varwalk/dynmod`: all that a dynmod outside the package may import. */
export * from '../models/index.js';
export * as schema from '../models/schema.js';
export type {
  Dynmod,
  DynmodContext,
  DynmodInstance,
  DynmodManifest,
  EncodedPayload,
  EventPort,
} from './dynmods/dynmod.js';
export type { OutsideContext, OutsideDynmod } from './dynmods/outside-module.js';
