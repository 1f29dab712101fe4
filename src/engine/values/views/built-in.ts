/** The views that come with varwalk: every .natvis file in builtin/. A file is parsed when a type first matches it. */
import { readdirSync, readFileSync } from 'node:fs';
import { type Entry, NatvisFile } from './natvis.js';
import { keyOf, matchName, type Name, parseName } from './type-names.js';

const FOLDER = new URL('builtin/', import.meta.url);
const TYPE_NAME = /<(?:Alternative)?Type\s(?:[^>]*?\s)?Name="([^"]*)"/g;

interface Listed {
  readonly pattern: string;
  readonly file: () => NatvisFile;
}

let index: Map<string, Listed[]> | undefined;

export function builtInFiles(): { name: string; text: string }[] {
  const names = readdirSync(FOLDER).filter((name) => name.endsWith('.natvis'));
  return names.sort().map((name) => ({ name, text: readFileSync(new URL(name, FOLDER), 'utf8') }));
}

function readIndex(): Map<string, Listed[]> {
  const byKey = new Map<string, Listed[]>();
  for (const { name, text } of builtInFiles()) {
    let parsed: NatvisFile | undefined;
    const file = (): NatvisFile => (parsed ??= new NatvisFile(name, text, true));
    for (const [, escaped = ''] of text.matchAll(TYPE_NAME)) {
      const pattern = escaped.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&');
      const key = keyOf(pattern);
      byKey.set(key, [...(byKey.get(key) ?? []), { pattern, file }]);
    }
  }
  return byKey;
}

/** The entries that may match a name, which is parsed only if there are any with its key. */
export function builtInEntries(key: string, name: () => Name): Entry[] {
  index ??= readIndex();
  const matching = (index.get(key) ?? []).filter(({ pattern }) =>
    matchName(parseName(pattern) ?? [], name()),
  );
  return [...new Set(matching.map(({ file }) => file()))].flatMap((file) => file.entries(key));
}
