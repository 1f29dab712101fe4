import type { JsonStream } from '../../../models/interface.js';
import { labelOf } from '../../../models/labels/spelling.js';
import { changeText, subjectOf } from '../../../models/snapshot/changes.js';
import { compare, type Difference, type Differences } from '../../../models/snapshot/comparison.js';
import { PackedStep } from '../../../models/snapshot/packed-step.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import { checkedLabels } from '../../walking/label-check.js';
import { listingAnswer } from '../../walking/listing.js';
import { Pace } from '../../walking/pace.js';
import { alsoCut, type Outcome } from '../../walking/survey.js';
import type { Capture } from './capture.js';

async function differences(
  context: DynmodContext,
  work: ReturnType<typeof compare>,
  signal: AbortSignal,
): Promise<Differences> {
  const pace = new Pace(context.settings.maxWalkTimeoutMs);
  try {
    pace.cancelOn(signal, 'The caller has gone.');
    for (;;) {
      const step = work.next();
      if (step.done) return step.value;
      await pace.breathe();
    }
  } finally {
    pace.finish();
  }
}

/** The labels of the nodes that are there afterwards, which can be tried if the program is still at that stop. */
async function presentLabels(
  context: DynmodContext,
  { snapshot, origin }: Capture,
  listed: readonly Difference[],
  signal: AbortSignal,
): Promise<Map<Difference, string>> {
  const present = listed.filter(({ after }) => after !== 0);
  const steps = present.map(({ after }) => new PackedStep(snapshot, after));
  const labels = await checkedLabels(context, steps, origin, signal);
  return new Map(present.map((difference, at) => [difference, labels[at] as string]));
}

export async function changesBetween(
  context: DynmodContext,
  before: Capture,
  after: Capture,
  maxChanges: number,
  signal: AbortSignal,
): Promise<JsonStream> {
  const [older, newer] = [before.snapshot, after.snapshot];
  const { count, listed } = await differences(context, compare(older, newer, maxChanges), signal);
  const labels = await presentLabels(context, after, listed, signal);
  let outcome: Outcome = { status: 'complete' };
  for (const [side, { status, detail }] of Object.entries({
    earlier: before.outcome,
    later: after.outcome,
  })) {
    if (status !== 'complete') outcome = alsoCut(outcome, `The ${side} side is incomplete. ${detail}`);
  }
  const itemText = (index: number): string => {
    const difference = listed[index] as Difference;
    const label = labels.get(difference) ?? labelOf(subjectOf(older, newer, difference));
    return changeText(older, newer, difference, label, before.request.maxString);
  };
  const listing = { noun: 'changes', limit: 'maxChanges', total: count, listed: listed.length, itemText };
  return listingAnswer(listing, outcome, { changes: count });
}
