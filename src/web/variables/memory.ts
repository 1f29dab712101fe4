/** What the user has expanded, by name, so that it can be expanded again at the next stop. Plain JSON. */
import type { Row } from './rows.js';

export interface Memory {
  open?: boolean;
  /** Everything below was expanded. */
  all?: boolean;
  /** How many children were listed. */
  shown?: number;
  /** The position of the first of them. */
  from?: number;
  /** For a root: the path from it to its shortcut. */
  shortcut?: readonly number[];
  below?: Record<string, Memory>;
}

/** Deeper rows can be opened, but close again at the next stop. */
const MAX_DEPTH = 200;

/** Nameless members, and names that occur twice, are told apart by their position. */
export function keyOf(row: Row): string {
  return row.isAmbiguous ? `${row.position}:${row.node.name}` : `:${row.node.name}`;
}

/** The row's entry, made if need be. */
export function memoryOf(top: Memory, row: Row | undefined): Memory {
  const line = row?.lineage() ?? [];
  if (line.length > MAX_DEPTH) return {};
  let memory = top;
  for (const step of line) {
    memory.below ??= {};
    const entry = memory.below[keyOf(step)] ?? {};
    memory.below[keyOf(step)] = entry;
    // A row that can be seen has open ancestors, even where only "expand all" opened them.
    if (step !== row) entry.open = true;
    memory = entry;
  }
  return memory;
}
