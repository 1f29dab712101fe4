/** A stack in a few lines: runs of library frames, and recursion, are folded. */
import { basename, relative } from 'node:path';
import type { Frame } from '../../models/status.js';

const MAX_LINES = 16;
/** The longest cycle of calls that is seen as recursion. */
const MAX_PERIOD = 12;
const MIN_REPEATS = 3;

/** Consecutive frames that share a line of the report. */
interface Fold {
  readonly frames: readonly Frame[];
  readonly text: string;
}

function nameOf({ shortName, function: name, address, library }: Frame): string {
  return shortName ?? name ?? (library ? basename(library) : (address ?? '?'));
}

/** "transfer at src/bank.cc:20". */
export function frameText(frame: Frame): string {
  const { file, line, own, library, address, shortName = frame.function ?? address } = frame;
  if (file === undefined) return `${shortName}${library ? ` in ${basename(library)}` : ''}`;
  const near = relative(process.cwd(), file);
  const path = !own ? basename(file) : near.startsWith('..') ? file : near;
  return `${shortName} at ${path}:${line}`;
}

/** Inlined calls share an address. */
function isSameCall(one: Frame, other: Frame | undefined): boolean {
  return one.address === other?.address && one.function === other?.function;
}

/** How many frames from `start` on only repeat the ones just before it. */
function repetition(frames: readonly Frame[], start: number): { period: number; length: number } | undefined {
  for (let period = 1; period <= Math.min(MAX_PERIOD, start); period++) {
    const differs = frames.findIndex((frame, at) => at >= start && !isSameCall(frame, frames[at - period]));
    const length = (differs < 0 ? frames.length : differs) - start;
    if (length >= MIN_REPEATS * period) return { period, length };
  }
  return undefined;
}

function libraryRun(run: readonly Frame[]): string {
  const [innermost, outermost] = [run[0] as Frame, run.at(-1) as Frame];
  if (run.length === 1) return frameText(innermost);
  const named = run.findLast((frame) => frame.function) ?? outermost;
  return `(${run.length} library frames: ${nameOf(innermost)} … ${nameOf(named)})`;
}

function foldAt(frames: readonly Frame[], start: number, hasOwnCode: boolean): Fold {
  const repeated = repetition(frames, start);
  if (repeated) {
    const what = repeated.period === 1 ? 'the frame above' : `the ${repeated.period} frames above`;
    return { frames: frames.slice(start, start + repeated.length), text: `(${what}, again and again)` };
  }
  const frame = frames[start] as Frame;
  // Where nothing is the program's own, as in a stripped one, the library frames are all that there is to go by.
  if (frame.own || !hasOwnCode) return { frames: [frame], text: frameText(frame) };
  const end = frames.findIndex(({ own }, at) => at > start && own);
  const run = frames.slice(start, end < 0 ? undefined : end);
  return { frames: run, text: libraryRun(run) };
}

/** `details` gives the lines that go under a frame. */
export function stackLines(frames: readonly Frame[], details: (frame: Frame) => string[]): string[] {
  const hasOwnCode = frames.some(({ own }) => own);
  const lines: string[] = [];
  for (let start = 0, count = 0; start < frames.length; count++) {
    const rest = frames.slice(start);
    const fold =
      count < MAX_LINES || rest.length === 1
        ? foldAt(frames, start, hasOwnCode)
        : { frames: rest, text: `(${rest.length} more frames)` };
    const end = start + fold.frames.length;
    lines.push(`${`#${start}${end - start > 1 ? `-${end - 1}` : ''}`.padEnd(7)} ${fold.text}`);
    if (end - start === 1)
      lines.push(...details(frames[start] as Frame).map((line) => `${' '.repeat(10)}${line}`));
    start = end;
  }
  return lines;
}
