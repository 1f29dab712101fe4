import type { EngineSettings } from '../../../settings.js';
import type { Adapter } from './adapter.js';
import { configured } from './configured.js';
import { debugpy } from './debugpy.js';
import { lldb } from './lldb.js';

/** Every adapter that a request may name. A setting with a built-in name changes how that one is started. */
export function adaptersOf(settings: EngineSettings): Adapter[] {
  const { lldb: forLldb, debugpy: forDebugpy, ...others } = settings.adapters;
  return [
    lldb(settings, forLldb),
    debugpy(settings, forDebugpy),
    ...Object.entries(others).map(([name, setting]) => configured(name, setting)),
  ];
}
