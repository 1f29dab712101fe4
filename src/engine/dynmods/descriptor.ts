import type { Descriptor } from '../../models/api/dynmods.js';
import { payloadTypeOf, variantTypeOf } from '../../models/messages.js';
import { hasCapability } from './calls.js';
import type { FoundInterface } from './manager.js';

/** What a client learns when it looks an interface up. `base` is the session's own path. */
export function describeInterface({ dynmod, definition, service }: FoundInterface, base: string): Descriptor {
  return {
    name: definition.name,
    summary: definition.summary,
    dynmod,
    methods: Object.entries(definition.methods).map(([name, { verb, path, summary, capability }]) => ({
      name,
      verb,
      path: base + path,
      summary,
      available: name in service && (capability === undefined || hasCapability(service, capability)),
      capability,
    })),
    signals: Object.entries(definition.signals).map(([name, signal]) => {
      const fields = signal.variantType ? [] : Object.entries(signal.payload.properties ?? {});
      return {
        name,
        summary: signal.summary,
        type: payloadTypeOf(signal),
        fields: Object.fromEntries(fields.map(([field, schema]) => [field, variantTypeOf(schema)])),
      };
    }),
    capabilities: Object.fromEntries(
      Object.keys(definition.capabilities ?? {}).map((name) => [name, hasCapability(service, name)]),
    ),
  };
}
