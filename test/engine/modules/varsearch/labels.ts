import { expect } from 'vitest';
import type { TestSession } from '../../../support/api.js';
import type { Json } from '../../../support/contract.js';
import { walk } from '../../../support/walks.js';

function essence({ address, kind, type, value }: Json): Json {
  return { address, kind, type, value };
}

/** Checks that each label, walked as an expression, gives its node. */
export async function expectLabelsToWalk(
  session: TestSession,
  items: Json[],
  place: object = {},
): Promise<void> {
  expect(items.length).toBeGreaterThan(0);
  const expressions = items.map(({ label }) => label);
  const { roots } = await walk(session, { expressions, maxDepth: 1, ...place });
  expect(roots.map((root) => [root.name, essence(root)])).toEqual(
    items.map(({ label, node }) => [label, essence(node)]),
  );
}

export function labelsOf({ items }: Json): string[] {
  return items.map(({ label }: Json) => label);
}
