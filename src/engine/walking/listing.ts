/** The answer that lists a search's matches or a comparison's changes. */
import { setImmediate } from 'node:timers/promises';
import type { JsonStream } from '../../models/interface.js';
import { alsoCut, type Outcome } from './survey.js';

/** A node at the far end of a linked list has a path as long as the list. */
const MAX_ANSWER_MB = 128;
const CHUNK_LENGTH = 2 ** 17;

/** Lets other work run between the chunks of a long answer. */
export function paced(chunks: Iterable<string>): JsonStream {
  async function* jsonChunks(): AsyncGenerator<string> {
    for (const chunk of chunks) {
      if (chunk) yield chunk;
      await setImmediate();
    }
  }
  return { jsonChunks: jsonChunks() };
}

export interface Listing {
  /** What is listed, and the field that says how many of them to list. */
  readonly noun: string;
  readonly limit: string;
  /** How many there are, and how many of them `itemText` can give. */
  readonly total: number;
  readonly listed: number;
  itemText(index: number): string;
}

/** `{items, status, detail}` and the other fields. Its status says if any item is left out. */
export function listingAnswer(listing: Listing, outcome: Outcome, fields: object): JsonStream {
  const { noun, limit, total, listed } = listing;
  function* chunks(): Generator<string> {
    let chunk = '{"items":[';
    let sent = 0;
    for (let length = 0; sent < listed && length < MAX_ANSWER_MB * 2 ** 20; sent++) {
      const text = listing.itemText(sent);
      length += text.length;
      chunk += sent > 0 ? `,${text}` : text;
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = '';
    }
    const bound = sent < listed ? `An answer holds at most ${MAX_ANSWER_MB} MB.` : `Raise ${limit} for more.`;
    const final =
      sent < total ? alsoCut(outcome, `Of ${total} ${noun}, ${sent} are listed. ${bound}`) : outcome;
    yield `${chunk}],${JSON.stringify({ ...final, ...fields }).slice(1)}`;
  }
  return paced(chunks());
}
