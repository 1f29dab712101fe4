import { VarwalkError } from '../../../models/errors.js';
import type { Value } from '../../../models/interfaces/value-source.js';
import type { SnapshotRequest } from '../../../models/interfaces/var-snapshot.js';
import { Snapshot } from '../../../models/snapshot/snapshot.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import type { Branch } from '../../walking/branches.js';
import type { Origin } from '../../walking/label-check.js';
import type { Visitor } from '../../walking/scan.js';
import { type Outcome, Survey } from '../../walking/survey.js';
import type { Allowance } from './allowance.js';

/** A snapshot, and how it came about. */
export interface Capture {
  readonly snapshot: Snapshot;
  readonly request: SnapshotRequest;
  readonly outcome: Outcome;
  readonly warnings: string[] | undefined;
  readonly origin: Origin;
}

class Recorder implements Visitor {
  constructor(private readonly snapshot: Snapshot) {}

  node(value: Value, parent: Branch | undefined, position: number, _id: number, original: number): void {
    this.snapshot.add(value, parent === undefined ? 0 : parent.id, position, original);
  }

  cut(id: number): void {
    this.snapshot.cut(id);
  }
}

/** Reads the program into a snapshot, which holds its share of `allowance` unless this rejects. */
export async function capture(
  context: DynmodContext,
  request: SnapshotRequest,
  allowance: Allowance,
  signal: AbortSignal,
): Promise<Capture> {
  const survey = new Survey(context, request);
  const snapshot = new Snapshot(survey.listed);
  try {
    survey.pace.cancelOn(signal, 'The caller has gone.');
    const outcome = await survey.run(new Recorder(snapshot), () => allowance.hold(snapshot, snapshot.bytes));
    const { status, detail } = outcome;
    if (status === 'cancelled' || status === 'failed') {
      throw new VarwalkError(
        status === 'failed' ? 'engine_failed' : status,
        `The structure was not read. ${detail}`,
      );
    }
    allowance.hold(snapshot, snapshot.finish().bytes);
    return { snapshot, request, outcome, warnings: survey.warnings, origin: survey.origin };
  } catch (error) {
    allowance.release(snapshot);
    throw error;
  } finally {
    survey.close();
  }
}
