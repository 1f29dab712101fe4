/** The varsnapshot dynmod: keeps structures of whichever engine is loaded, compares them and exports them. */
import { randomUUID } from 'node:crypto';
import { quoted, VarwalkError } from '../../../models/errors.js';
import type { Service } from '../../../models/interface.js';
import { IVarSnapshot, type SnapshotInfo } from '../../../models/interfaces/var-snapshot.js';
import { DEFAULT_MAX_CHANGES } from '../../../models/snapshot/changes.js';
import { heapSnapshot } from '../../../models/snapshot/heap-snapshot.js';
import { plainJson } from '../../../models/snapshot/plain-json.js';
import { requireState } from '../../dynmods/calls.js';
import type { Dynmod } from '../../dynmods/dynmod.js';
import { paced } from '../../walking/listing.js';
import { allowancesOf } from './allowance.js';
import { type Capture, capture } from './capture.js';
import { changesBetween } from './changes.js';

type Kept = Capture & { readonly info: SnapshotInfo };

function describe({ snapshot, outcome, request, warnings }: Capture): SnapshotInfo {
  const { count: nodes, bytes, texts } = snapshot;
  const takenAt = new Date().toISOString();
  return { id: randomUUID(), nodes, ...outcome, bytes, textBytes: texts.bytes, takenAt, request, warnings };
}

const varsnapshot: Dynmod = {
  init(context) {
    const allowances = allowancesOf(context.settings);
    const kept = new Map<string, Kept>();

    function find(id: string): Kept {
      const found = kept.get(id);
      if (found) return found;
      throw new VarwalkError(
        'snapshot_not_found',
        `There is no snapshot ${quoted(id)}. GET S/snapshots lists them.`,
      );
    }

    function remove(id: string): void {
      allowances.kept.release(find(id).snapshot);
      kept.delete(id);
    }

    const service: Service<typeof IVarSnapshot> = {
      async takeSnapshot(request, call) {
        const taken = await capture(context, request, allowances.kept, call.signal);
        const info = describe(taken);
        kept.set(info.id, { ...taken, info });
        return info;
      },

      listSnapshots: () => ({ items: [...kept.values()].map(({ info }) => info) }),

      deleteSnapshot: ({ snapshot }) => remove(snapshot),

      async listChanges({ snapshot, to, maxChanges = DEFAULT_MAX_CHANGES, ...place }, { signal }) {
        const before = find(snapshot);
        if (to !== undefined) return changesBetween(context, before, find(to), maxChanges, signal);
        requireState('a comparison without "to"', context.status(), ['stopped']);
        const now = await capture(context, { ...before.request, ...place }, allowances.passing, signal);
        try {
          return await changesBetween(context, before, now, maxChanges, signal);
        } finally {
          allowances.passing.release(now.snapshot);
        }
      },

      exportSnapshot: ({ snapshot, format }) =>
        paced((format === 'heapsnapshot' ? heapSnapshot : plainJson)(find(snapshot).snapshot)),
    };
    return { services: { [IVarSnapshot.name]: service }, dispose: () => [...kept.keys()].forEach(remove) };
  },
};

export default varsnapshot;
