/** Frames in words, and a stack with its library frames folded. */
import type { Frame } from '../../client/index.js';
import { baseName, isOwnSource } from './paths.js';

/** Neighbouring library frames, shown as one line. */
export interface Fold {
  readonly frames: readonly Frame[];
}

/** Where the engine does not say, it is guessed from the path. */
export function isOwnFrame({ own, file }: Frame): boolean {
  return own ?? isOwnSource(file);
}

export function frameName(frame: Frame): string {
  return frame.shortName ?? frame.function ?? frame.address ?? '??';
}

/** Such as `audit, bank.cc:9`. */
export function frameSummary(frame: Frame): string {
  return frame.file ? `${frameName(frame)}, ${baseName(frame.file)}:${frame.line}` : frameName(frame);
}

export function argumentsText({ args = [] }: Frame): string {
  return args.map(({ name, value }) => `${name}=${value}`).join(', ');
}

/** One line of a copied stack, with nothing shortened. */
export function frameText(frame: Frame): string {
  const place = frame.file
    ? ` at ${frame.file}:${frame.line}`
    : frame.library
      ? ` from ${frame.library}`
      : '';
  return `#${frame.level} ${frame.function ?? frame.address ?? '??'} (${argumentsText(frame)})${place}`;
}

/** A run of library frames stays unfolded if it holds one of `opened`, or if the stack has nothing else. */
export function folded(frames: readonly Frame[], opened: ReadonlySet<number>): (Frame | Fold)[] {
  if (!frames.some(isOwnFrame)) return [...frames];
  const runs: Frame[][] = [];
  for (const [index, frame] of frames.entries()) {
    const before = frames[index - 1];
    if (before && !isOwnFrame(before) && !isOwnFrame(frame)) runs.at(-1)?.push(frame);
    else runs.push([frame]);
  }
  return runs.flatMap((run): (Frame | Fold)[] =>
    run.length > 1 && !run.some(({ level }) => opened.has(level)) ? [{ frames: run }] : run,
  );
}
