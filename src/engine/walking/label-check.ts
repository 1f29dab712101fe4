/** Chooses labels by trying them, since only the debugger knows how it reads one. */
import { isDeepStrictEqual } from 'node:util';
import { isVarwalkError, VarwalkError } from '../../models/errors.js';
import {
  type Description,
  IValueSource,
  type Root,
  type StopNumber,
  type ViewOptions,
} from '../../models/interfaces/value-source.js';
import { type Spelling, type Step, spellingsOf } from '../../models/labels/spelling.js';
import type { DynmodContext } from '../dynmods/dynmod.js';
import { openView } from './label-lookup.js';
import { Pace } from './pace.js';

const LABELS_PER_QUESTION = 500;
/** Enough of a string to tell it from another. */
const COMPARED_TEXT = 256;

/** Where, how and when some nodes were read. */
export interface Origin extends Pick<ViewOptions, 'threadId' | 'frame' | 'raw'> {
  readonly stop: StopNumber | undefined;
}

function isSameNode(found: Description, wanted: Description): boolean {
  if (found.type !== wanted.type || BigInt(found.address) !== BigInt(wanted.address)) return false;
  // Bitfields share an address, and a value in a register has none.
  if (wanted.kind !== 'scalar' && wanted.kind !== 'enum' && wanted.kind !== 'string') return true;
  const start = ({ value }: Description): string =>
    `${typeof value === 'string' || ArrayBuffer.isView(value) ? value.slice(0, COMPARED_TEXT / 4) : value}`;
  const [one, other] = [start(found), start(wanted)];
  return found.kind === wanted.kind && (found.kind === 'string' ? one.startsWith(other) : one === other);
}

async function reaches({ value, refusal }: Root & { refusal?: string }, step: Step): Promise<boolean> {
  return refusal === undefined && isSameNode(typeof value === 'function' ? await value() : value, step.shown);
}

interface Candidate {
  readonly at: number;
  readonly step: Step;
  readonly others: Iterator<Spelling, undefined>;
  spelling: Spelling | undefined;
}

/**
 * For each node, the most readable label that walks to it. Of labels with one pattern only the first is tried.
 * If none works, or the program is no longer at the stop where the nodes were read, it is the most readable one.
 */
export async function checkedLabels(
  context: DynmodContext,
  steps: readonly Step[],
  { stop, ...place }: Origin,
  signal: AbortSignal,
): Promise<string[]> {
  const pace = new Pace(context.settings.maxWalkTimeoutMs);
  pace.cancelOn(signal, 'The caller has gone.');
  const options = { ...place, allowCalls: false, maxString: COMPARED_TEXT, childLimit: 1, writable: false };
  const verdicts = new Map<string, boolean>();
  const labels: string[] = [];

  async function judge(untried: readonly (Spelling & { step: Step })[]): Promise<void> {
    const view = openView(context.lookup(IValueSource), { ...options, deadline: pace.deadline });
    try {
      pace.cancelOn(view.signal, 'The program is no longer stopped.');
      if (!isDeepStrictEqual(view.stop, stop)) throw new VarwalkError('cancelled', 'The program has moved.');
      const roots = await pace.wait(view.evaluate(untried.map(({ label }) => label)));
      for (const [at, { pattern, step }] of untried.entries()) {
        verdicts.set(pattern, await pace.wait(reaches(roots[at] as Root, step)));
      }
    } finally {
      view.close();
    }
  }

  async function choose(batch: Candidate[]): Promise<void> {
    for (let open = batch; open.length > 0; ) {
      const untried = new Map<string, Spelling & { step: Step }>();
      open = open.filter((one) => {
        while (one.spelling && verdicts.get(one.spelling.pattern) === false)
          one.spelling = one.others.next().value;
        if (!one.spelling) return false;
        const { label, pattern } = one.spelling;
        if (verdicts.has(pattern)) labels[one.at] = label;
        else if (!untried.has(pattern)) untried.set(pattern, { label, pattern, step: one.step });
        return !verdicts.has(pattern);
      });
      if (untried.size > 0) await judge([...untried.values()]);
    }
  }

  let canTry = true;
  try {
    for (let first = 0; first < steps.length; first += LABELS_PER_QUESTION) {
      const batch = steps.slice(first, first + LABELS_PER_QUESTION).map((step) => {
        const others = spellingsOf(step);
        const spelling = others.next().value as Spelling;
        return { at: labels.push(spelling.label) - 1, step, others, spelling };
      });
      await new Promise(setImmediate);
      if (!canTry) continue;
      await choose(batch).catch((error: unknown) => {
        if (!isVarwalkError(error)) throw error;
        canTry = false;
      });
    }
  } finally {
    pace.finish();
  }
  return labels;
}
