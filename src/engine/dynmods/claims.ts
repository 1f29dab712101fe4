import { isDeepStrictEqual } from 'node:util';
import { EVENTS_PATH } from '../../models/api/events.js';
import { ServerApi } from '../../models/api/index.js';
import { SESSION_PATH } from '../../models/api/session-id.js';
import type { InterfaceDefinition } from '../../models/interface.js';

/** What an interface takes for itself: the first segment of each path, and each signal's name. */
function claimsOf(paths: string[], signals: object): [key: string, words: string][] {
  const roots = new Set(paths.map((path) => path.split('/')[1]));
  return [
    ...[...roots].map((root): [string, string] => [`/${root}`, `path /${root}`]),
    // "walk-done" and "walk.done" would get one name in OpenAPI.
    ...Object.keys(signals).map((name): [string, string] => [
      name.replace(/\W/g, '').toLowerCase(),
      `signal ${name}`,
    ]),
  ];
}

function claimsOfInterface({ methods, signals }: InterfaceDefinition): [string, string][] {
  return claimsOf(
    Object.values(methods).map(({ path }) => path),
    signals,
  );
}

/** Who has which interface name, path and signal, so that a newcomer cannot change what is already there. */
export class Claims {
  #owners = new Map<string, string>();
  readonly #definitions = new Map<string, InterfaceDefinition>();

  constructor(builtin: readonly InterfaceDefinition[]) {
    const paths = [EVENTS_PATH, ...Object.values(ServerApi.methods).map(({ path }) => path)]
      .filter((path) => path.startsWith(`${SESSION_PATH}/`))
      .map((path) => path.slice(SESSION_PATH.length));
    for (const [key] of claimsOf(paths, ServerApi.signals)) this.#owners.set(key, 'the server');
    for (const definition of builtin) {
      this.#definitions.set(definition.name, definition);
      for (const [key] of claimsOfInterface(definition)) this.#owners.set(key, definition.name);
    }
  }

  definitionOf(name: string): InterfaceDefinition | undefined {
    return this.#definitions.get(name);
  }

  /** Takes all or nothing. Gives what stands in the way, if anything. Defining the very same twice is fine. */
  take(definitions: readonly InterfaceDefinition[]): string | undefined {
    const owners = new Map(this.#owners);
    for (const definition of definitions) {
      const known = this.#definitions.get(definition.name);
      if (known && isDeepStrictEqual(known, definition)) continue;
      if (known) {
        return `The interface ${definition.name} is already defined otherwise. Rename it, or list it in "implements".`;
      }
      for (const [key, words] of claimsOfInterface(definition)) {
        if (owners.has(key))
          return `The ${words} of ${definition.name} is taken by ${owners.get(key)}. Choose another.`;
        owners.set(key, definition.name);
      }
    }
    this.#owners = owners;
    for (const definition of definitions) this.#definitions.set(definition.name, definition);
    return undefined;
  }
}
