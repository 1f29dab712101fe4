/** The timeline's hits as text, to outlive a reload. */
import {
  type EventMap,
  type JsonNode,
  nodeFromJson,
  type WalkNode,
  type WalkResult,
} from '../../client/index.js';

export type Hit = EventMap['breakpoint.capture'] & WalkResult & { readonly nodes: readonly WalkNode[] };

/** A browser gives a tab about 5,000,000 characters for everything. */
export const MAX_KEPT_CHARACTERS = 2_000_000;

/** The latest hits that fit, oldest first. */
export function hitsToTexts(hits: readonly Hit[]): string[] {
  const texts: string[] = [];
  let room = MAX_KEPT_CHARACTERS;
  for (const hit of hits.toReversed()) {
    const text = JSON.stringify(hit, exactly);
    // It is stored as a JSON string, where quotes count twice.
    room -= JSON.stringify(text).length;
    if (room < 0) break;
    texts.push(text);
  }
  return texts.reverse();
}

/** Damaged texts give no hits. */
export function hitsFromTexts(texts: readonly string[]): Hit[] {
  try {
    return texts.map((text) => {
      const hit: Omit<Hit, 'nodes'> & { nodes: JsonNode[] } = JSON.parse(text);
      return { ...hit, nodes: hit.nodes.map(nodeFromJson) };
    });
  } catch {
    return [];
  }
}

/** What JSON would lose is written as `nodeFromJson` reads it. */
function exactly(_key: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return [...(value as Float64Array)];
  if (Object.is(value, -0)) return '-0';
  const isLost = typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value));
  return isLost ? String(value) : value;
}
