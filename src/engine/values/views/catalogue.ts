/** Finds the entries that match a type. */
import { builtInEntries } from './built-in.js';
import type { Entry, NatvisFile } from './natvis.js';
import {
  type Capture,
  type Equation,
  keyOf,
  matchName,
  type Name,
  parseName,
  specificity,
} from './type-names.js';

export interface Match {
  readonly entry: Entry;
  /** What `$T1`, `$T2` and so on stand for. */
  readonly captures: readonly Capture[];
  /** An expression that must hold too, where the names alone cannot tell. */
  readonly proviso?: string | undefined;
}

function provisoOf(equations: readonly Equation[]): string | undefined {
  const tests = equations.map(
    ([enumerator, value]) => `(long long)::${enumerator.replace(/^::/, '')} == (long long)${value}`,
  );
  return tests.join(' && ') || undefined;
}

/** The users' files, of which earlier ones take precedence, and the built-in ones. It never changes. */
export class Catalogue {
  constructor(readonly files: readonly NatvisFile[]) {}

  /** The entries for a type's names, in the order in which they are to be tried: users' before built-in ones. */
  matches(name: string, aliases: readonly string[] = []): Match[] {
    // The arguments of an alias template are not those of the class that it stands for.
    const byAlias = aliases
      .flatMap((alias) => this.#matches(alias))
      .map((match) => ({
        ...match,
        captures: match.captures.map(({ text }) => ({ text, path: undefined })),
      }));
    const all = [...byAlias, ...this.#matches(name)];
    return all.sort((a, b) => Number(a.entry.file.builtIn) - Number(b.entry.file.builtIn));
  }

  /** Whether a user's file has a `v:Typedef` or `v:Constant` of this name, for any type. */
  states(name: string): boolean {
    return this.files.some((file) => file.stated.has(name));
  }

  #matches(text: string): Match[] {
    const key = keyOf(text);
    let parsed: Name | undefined;
    const name = (): Name => (parsed ??= parseName(text) ?? []);
    const entries = [...this.files.flatMap((file) => file.entries(key)), ...builtInEntries(key, name)];
    return entries
      .flatMap((entry) => {
        const equations: Equation[] = [];
        const captures = matchName(entry.pattern, name(), entry.file.builtIn ? undefined : equations);
        return captures ? [{ entry, captures, proviso: provisoOf(equations) }] : [];
      })
      .sort(
        ({ entry: a }, { entry: b }) =>
          b.priority - a.priority || specificity(b.pattern) - specificity(a.pattern),
      );
  }
}
