/** Which children of a node in one snapshot stand for which in another. */
import { forEachGap, type Keys, matchAnywhere, matchInOrder, NONE, type Partners } from './alignment.js';
import { type Digests, Hash } from './digests.js';

/** Some nodes of one snapshot. */
export interface Side {
  readonly digests: Digests;
  readonly ids: readonly number[];
}

type KeyOf = (digests: Digests, id: number) => number;

/** How many of an element's first members may be the one that identifies it, and on how many they are tried. */
const IDENTIFYING_MEMBERS = 8;
const SAMPLE = 256;

/** `std::set`, `unordered_multiset`, `HashSet`, `QSet`, `frozenset` and their like. */
const SET = /^[^<[]*(?<!bit_?|off|sub|data|char|re|as)set(?:<|$)/i;

export function isSet(bareType: string): boolean {
  return SET.test(bareType);
}

function keysOf({ digests, ids }: Side, keyOf: KeyOf): Keys {
  const keys = new Float64Array(ids.length);
  for (let at = 0; at < ids.length; at++) keys[at] = keyOf(digests, ids[at] as number);
  return keys;
}

function slice({ digests, ids }: Side, start: number, end: number): Side {
  return { digests, ids: ids.slice(start, end) };
}

const content: KeyOf = (digests, id) => digests.key(id);

/** A pointer that is a key stays the same key when its target changes. */
const address: KeyOf = ({ snapshot }, id) =>
  snapshot.shape(id).kind === 'pointer' ? Number(snapshot.value(id)) : Number.NaN;

const name: KeyOf = ({ snapshot }, id) => new Hash().addText(`${snapshot.describe(id).name}`).key;

function ofEntryKey(keyOf: KeyOf): KeyOf {
  return (digests, entry) => (digests.snapshot.isLeaf(entry) ? Number.NaN : keyOf(digests, entry + 1));
}

/** By each kind of key in turn, for those that are left. */
function pairByKeys(before: Side, after: Side, ...kinds: KeyOf[]): Partners {
  let partners: Partners | undefined;
  for (const keyOf of kinds) {
    partners = matchAnywhere(keysOf(before, keyOf), keysOf(after, keyOf), partners);
    if (!partners.includes(NONE)) break;
  }
  return partners as Partners;
}

export function pairMembers(before: Side, after: Side): Partners {
  return pairByKeys(before, after, name);
}

/** Whole entries come first, so that of several with one key the one that differs is left over. */
export function pairEntries(before: Side, after: Side): Partners {
  return pairByKeys(before, after, content, ofEntryKey(content), ofEntryKey(address));
}

export function pairSetElements(before: Side, after: Side): Partners {
  return pairByKeys(before, after, content, address);
}

/** The member at a position in an element, or in what the element points to. */
function member(position: number): KeyOf {
  return (digests, element) => {
    const { snapshot } = digests;
    const isPointer = snapshot.shape(element).kind === 'pointer' && !snapshot.isLeaf(element);
    const id = snapshot.child(isPointer ? snapshot.original(element + 1) : element, position);
    return id === 0 ? Number.NaN : digests.key(id);
  };
}

function uniqueKeys(side: Side, keyOf: KeyOf): Set<number> {
  const keys = keysOf(slice(side, 0, SAMPLE), keyOf).sort();
  return new Set(
    keys.filter((key, at) => !Number.isNaN(key) && key !== keys[at - 1] && key !== keys[at + 1]),
  );
}

/** The member, such as an id, by which the most elements that have changed can still be recognised. */
function identifyingMember(before: Side, after: Side): KeyOf | undefined {
  let best: KeyOf | undefined;
  let most = 0;
  for (let position = 0; position < IDENTIFYING_MEMBERS; position++) {
    const keyOf = member(position);
    const known = uniqueKeys(before, keyOf);
    const shared = [...uniqueKeys(after, keyOf)].filter((key) => known.has(key)).length;
    if (shared > most) [best, most] = [keyOf, shared];
  }
  return best;
}

/** Equal elements pair up in order, then those between them that are recognisable, then the rest by position. */
export function pairInOrder(before: Side, after: Side, keyOf: KeyOf = content): Partners {
  const partners = matchInOrder(keysOf(before, keyOf), keysOf(after, keyOf));
  forEachGap(partners, after.ids.length, (start, end, afterStart, afterEnd) => {
    if (end - start === afterEnd - afterStart || start === end || afterStart === afterEnd) return;
    const [gap, gapAfter] = [slice(before, start, end), slice(after, afterStart, afterEnd)];
    const identity = identifyingMember(gap, gapAfter);
    if (!identity) return;
    for (const [at, partner] of matchInOrder(keysOf(gap, identity), keysOf(gapAfter, identity)).entries()) {
      if (partner !== NONE) partners[start + at] = afterStart + partner;
    }
  });
  forEachGap(partners, after.ids.length, (start, end, afterStart, afterEnd) => {
    for (let at = 0; start + at < end && afterStart + at < afterEnd; at++)
      partners[start + at] = afterStart + at;
  });
  return partners;
}
