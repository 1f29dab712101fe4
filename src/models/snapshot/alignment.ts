/** Finds which elements of two containers are the same, given a number for each that is equal if they are. */

export type Keys = Float64Array;

/** For each element before, the index of its partner after, or `NONE`. */
export type Partners = Int32Array;
export const NONE = -1;

/** The search for the fewest edits gives up after this many steps for each element. */
const EFFORT = 32;
/** Short sequences get as many steps as if they were this much longer, which is enough for 20 edits. */
const MIN_LENGTH = 256;

export function noPartners(count: number): Partners {
  return new Int32Array(count).fill(NONE);
}

/** Pairs up equal keys wherever they stand, among those that have no partner yet. NaN is equal to nothing. */
export function matchAnywhere(before: Keys, after: Keys, partners = noPartners(before.length)): Partners {
  const taken = new Uint8Array(after.length);
  for (const partner of partners) if (partner !== NONE) taken[partner] = 1;
  // A hash table of chains, each in rising order, so that equal keys pair up in order.
  const bits = Math.ceil(Math.log2(after.length + 2));
  const bucketOf = (key: number): number => Math.imul(key | 0, 0x9e3779b1) >>> (32 - bits);
  const heads = noPartners(2 ** bits);
  const next = new Int32Array(after.length);
  for (let index = after.length - 1; index >= 0; index--) {
    if (taken[index] || Number.isNaN(after[index])) continue;
    const bucket = bucketOf(after[index] as number);
    next[index] = heads[bucket] as number;
    heads[bucket] = index;
  }
  for (let index = 0; index < before.length; index++) {
    if (partners[index] !== NONE) continue;
    const bucket = bucketOf(before[index] as number);
    let previous = NONE;
    let found = heads[bucket] as number;
    while (found !== NONE && after[found] !== before[index]) {
      previous = found;
      found = next[found] as number;
    }
    if (found === NONE) continue;
    partners[index] = found;
    if (previous === NONE) heads[bucket] = next[found] as number;
    else next[previous] = next[found] as number;
  }
  return partners;
}

/**
 * The equal elements that the fewest insertions, removals and replacements leave alone, by Ukkonen's method.
 * Undefined if there are too many edits to find them quickly.
 */
function matchByEdits(before: Keys, after: Keys): Partners | undefined {
  // reaches[edits][edits + shift] is how far into `before` that many edits get, with `after` that far ahead.
  const reaches: Int32Array[] = [];
  const reach = (edits: number, shift: number): number =>
    Math.abs(shift) > edits ? -2 : (reaches[edits]?.[edits + shift] as number);
  /** Where the last edit lands, and the shift before it. */
  const lastEdit = (edits: number, shift: number): [start: number, from: number] => {
    let best: [number, number] = [edits === 0 ? 0 : -2, shift];
    for (const from of [shift, shift + 1, shift - 1]) {
      const reached = reach(edits - 1, from);
      const start = reached + Number(from >= shift);
      const fits = reached >= 0 && start <= before.length && start + shift <= after.length;
      if (fits && start > best[0]) best = [start, from];
    }
    return best;
  };

  const goal = after.length - before.length;
  let effort = EFFORT * (before.length + after.length + MIN_LENGTH);
  for (let edits = 0; reach(edits - 1, goal) < before.length; edits++) {
    const row = new Int32Array(2 * edits + 1);
    for (let shift = -edits; shift <= edits; shift++) {
      const [start] = lastEdit(edits, shift);
      let at = start;
      while (at >= 0 && at < before.length && before[at] === after[at + shift]) at++;
      row[edits + shift] = at;
      effort -= EFFORT / 2 + at - start;
    }
    if (effort < 0) return undefined;
    reaches.push(row);
  }

  const partners = noPartners(before.length);
  for (let edits = reaches.length - 1, shift = goal; edits >= 0; edits--) {
    const [start, from] = lastEdit(edits, shift);
    for (let at = start; at < reach(edits, shift); at++) partners[at] = at + shift;
    shift = from;
  }
  return partners;
}

/** Keeps the longest run of partners that are in the same order on both sides. */
function keepRising(partners: Partners): Partners {
  const tails: number[] = [];
  const previous = new Int32Array(partners.length);
  for (const [index, partner] of partners.entries()) {
    if (partner === NONE) continue;
    let low = 0;
    for (let high = tails.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((partners[tails[middle] as number] as number) < partner) low = middle + 1;
      else high = middle;
    }
    previous[index] = tails[low - 1] ?? NONE;
    tails[low] = index;
  }
  const kept = noPartners(partners.length);
  for (let at = tails.at(-1) ?? NONE; at !== NONE; at = previous[at] as number)
    kept[at] = partners[at] as number;
  return kept;
}

/** Calls `visit` with each stretch between partners that are in order: its start and end before, and after. */
export function forEachGap(
  partners: Partners,
  afterLength: number,
  visit: (start: number, end: number, afterStart: number, afterEnd: number) => void,
): void {
  let start = 0;
  let afterStart = 0;
  for (let index = 0; index <= partners.length; index++) {
    const partner = index < partners.length ? (partners[index] as number) : afterLength;
    if (partner === NONE) continue;
    if (index > start || partner > afterStart) visit(start, index, afterStart, partner);
    start = index + 1;
    afterStart = partner + 1;
  }
}

function countEdits(partners: Partners, afterLength: number): number {
  let edits = 0;
  forEachGap(partners, afterLength, (start, end, afterStart, afterEnd) => {
    edits += Math.max(end - start, afterEnd - afterStart);
  });
  return edits;
}

/** Pairs up equal keys without changing their order. Elements stay in place unless moving them explains more. */
export function matchInOrder(before: Keys, after: Keys): Partners {
  const partners = noPartners(before.length);
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  for (; head < shorter && before[head] === after[head]; head++) partners[head] = head;
  let tail = 0;
  for (
    ;
    head + tail < shorter && before[before.length - 1 - tail] === after[after.length - 1 - tail];
    tail++
  ) {
    partners[before.length - 1 - tail] = after.length - 1 - tail;
  }
  const rest = before.subarray(head, before.length - tail);
  const restAfter = after.subarray(head, after.length - tail);
  if (rest.length === 0 || restAfter.length === 0) return partners;

  let middle: Partners = noPartners(rest.length).map((none, at) => (rest[at] === restAfter[at] ? at : none));
  const editsInPlace = countEdits(middle, restAfter.length);
  // Elements that have moved and come back take an insertion and a removal.
  if (editsInPlace > (rest.length === restAfter.length ? 2 : 0)) {
    const moved = matchByEdits(rest, restAfter) ?? keepRising(matchAnywhere(rest, restAfter));
    if (countEdits(moved, restAfter.length) < editsInPlace) middle = moved;
  }
  for (let at = 0; at < middle.length; at++) {
    if (middle[at] !== NONE) partners[head + at] = head + (middle[at] as number);
  }
  return partners;
}
