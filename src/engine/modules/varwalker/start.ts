/** Finds the node at which a walk or an assignment starts. */
import { quoted, VarwalkError } from '../../../models/errors.js';
import { type Root, UNCOUNTED, type Value } from '../../../models/interfaces/value-source.js';
import { nameOf } from '../../../models/walk/visit.js';
import { mixText } from '../../walking/hashing.js';
import type { Pace } from '../../walking/pace.js';
import { firstHalf, secondHalf } from './changes.js';

export interface Start {
  readonly value: Value;
  /** The values from the root down to `value`. */
  readonly trail: readonly Value[];
  /** The halves of the hash by which the changed flag knows it. */
  readonly first: number;
  readonly second: number;
}

export async function descend(root: Root, path: readonly number[], raw: boolean, pace: Pace): Promise<Start> {
  let value = typeof root.value === 'function' ? await pace.wait(root.value()) : root.value;
  let first = firstHalf(mixText(1, root.key), Number(raw));
  let second = firstHalf(mixText(2, root.key), 0);
  const trail = [value];
  for (const [step, position] of path.entries()) {
    const count =
      value.childCount === UNCOUNTED ? await pace.wait(value.countChildren?.() ?? 0) : value.childCount;
    const child = position < count ? await pace.wait(value.child(position)) : undefined;
    if (!child) {
      const children = value.kind === 'error' ? `cannot be read (${value.value})` : `has ${count} children`;
      throw new VarwalkError(
        'bad_path',
        `Step ${step + 1} below the root asks for child ${position}, but ${quoted(nameOf(value))} ${children}.`,
      );
    }
    value = child;
    trail.push(child);
    first = firstHalf(first, position);
    second = secondHalf(second, first);
    await pace.breathe();
  }
  return { value, trail, first, second };
}
