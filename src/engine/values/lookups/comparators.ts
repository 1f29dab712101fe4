/** What the name of a set's or map's type says of how it compares keys. */
import type { Item } from '../item.js';

export interface Comparison {
  readonly key: string;
  /** The comparator, or for a hash table the test of equality. */
  readonly comparator: string;
  /** Only a hash table has one. */
  readonly hash: string | undefined;
  readonly hasUniqueKeys: boolean;
}

const ASSOCIATIVE = /^(?:std|boost|absl)::[\w:]*?(unordered_|hash_)?(multi)?(set|map)<(.*)>$/;
const USUAL = /^(void$|absl::|std::(\w+::)?(less|greater|equal_to)<)/;

function argumentsIn(list: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of list) {
    depth += Number('<('.includes(character)) - Number('>)'.includes(character));
    if (character === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim());
}

/** Undefined for any other type. */
export function comparisonIn(type: string): Comparison | undefined {
  const [, hashed, multi, kind, list] = ASSOCIATIVE.exec(type) ?? [];
  if (list === undefined) return undefined;
  const [key = '', ...others] = argumentsIn(list);
  const [first = 'void', second = 'void'] = others.slice(kind === 'map' ? 1 : 0);
  return {
    key,
    comparator: hashed ? second : first,
    hash: hashed ? first : undefined,
    hasUniqueKeys: !multi,
  };
}

/** Whether the program may take keys for the same that differ in value, by its comparator or their operators. */
export function hasOwnEquality({ comparator }: Comparison, key: Item): boolean {
  return !USUAL.test(comparator) || (key.kind === 'struct' && !key.bareType.startsWith('std::'));
}
