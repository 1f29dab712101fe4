import { isOwnCode } from '../../../debuggers/own-code.js';
import type { Engine } from '../engine.js';
import { mi, Options } from '../gdb/mi/quote.js';

/** The source files that the debug information names. */
export interface SourceIndex {
  /** For each, the program or libraries that were built from it. The program's files come first. */
  readonly binariesOf: ReadonlyMap<string, readonly string[]>;
  readonly own: string[];
}

export async function readSourceIndex(engine: Engine): Promise<SourceIndex> {
  const { gdb, inferiors, context } = engine;
  const { results } = await engine.sendSlow(
    mi('-file-list-exec-source-files', new Options('--group-by-objfile')),
  );
  const { result: described } = await gdb.ask<Record<string, string>>('binaries_by_symbol_file');
  const binariesOf = new Map<string, string[]>();
  const own = new Set<string>();
  for (const group of results.tuples('files')) {
    const symbols = group.text('filename') ?? '';
    const binary = described[symbols] ?? symbols;
    const library = inferiors.libraryIn(binary)?.path;
    for (const source of group.tuples('sources')) {
      const file = source.text('fullname');
      if (file === undefined || file.endsWith('<built-in>')) continue;
      binariesOf.set(file, [...new Set(binariesOf.get(file)).add(binary)]);
      if (isOwnCode({ file, library }, context.settings.libraryCode)) own.add(file);
    }
  }
  return { binariesOf, own: [...own] };
}
