/** What `--frame` means, and the hint for one who has left it out. */
import type { Frame, Status } from '../models/status.js';
import { Failure, warn } from './failure.js';
import type { Debugger } from './local-sessions.js';
import { harmless } from './node-text.js';
import type { ReadingFlags } from './reading-options.js';

/** A hint is not worth unwinding a deep stack for. */
const HINTED_FRAMES = 100;
const SEARCHED_FRAMES = 100_000;

export function placeOf({ shortName, function: name, file, line, address }: Frame): string {
  return harmless(`in ${shortName ?? name ?? address}${file ? ` at ${file}:${line}` : ''}`);
}

async function ownFrame(
  call: Debugger,
  threadId: number | undefined,
  depth: number,
): Promise<Frame | undefined> {
  for (let offset = 0, limit = 10; offset < depth; offset += limit, limit = Math.min(10 * limit, 1000)) {
    const { items, more } = await call('listFrames', { threadId, offset, limit });
    const own = items.find((frame) => frame.own);
    if (own || !more) return own;
  }
  return undefined;
}

export async function chooseFrame(
  call: Debugger,
  { stop }: Status,
  { frame, threadId }: ReadingFlags,
): Promise<number> {
  if (typeof frame === 'number') return frame;
  if (frame === 'own') {
    const own = await ownFrame(call, threadId, SEARCHED_FRAMES);
    if (own) return own.level;
    throw new Failure(
      `Thread ${threadId ?? stop?.threadId} has no frame of the program's own code. Choose another with --thread-id, or build the program with -g.`,
    );
  }
  if (threadId !== undefined || stop?.frame.own === false) {
    const own = await ownFrame(call, threadId, HINTED_FRAMES);
    if (own && own.level > 0) {
      warn([`Frame 0 is a library's. With --frame own you would be in frame ${own.level}, ${placeOf(own)}.`]);
    }
  }
  return 0;
}
