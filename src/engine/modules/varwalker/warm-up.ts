import { setTimeout } from 'node:timers/promises';
import { isVarwalkError } from '../../../models/errors.js';
import { IValueSource, type ValueSourceMembers } from '../../../models/interfaces/value-source.js';
import { findList } from '../../../models/walk/roots.js';
import type { DynmodContext, EncodedPayload } from '../../dynmods/dynmod.js';
import { createWalker } from './delivery.js';
import { Walks } from './walks.js';

const SPECS = [{ followPointers: true }, { pack: true }, { maxDepth: 2 }, {}, { followPointers: true }];

let rehearsed = false;

/**
 * Walks the engine's made-up values, sending nothing, while the session's first program loads. Code that
 * the JIT compiler has seen walks about twice as fast.
 */
export function rehearseOnce(context: DynmodContext): void {
  if (rehearsed) return;
  rehearse(context).catch((error: unknown) => {
    if (!isVarwalkError(error, 'interface_missing')) context.log.warn({ err: error }, 'The rehearsal failed');
  });
}

async function rehearse(context: DynmodContext): Promise<void> {
  const source: ValueSourceMembers | undefined = context.lookup(IValueSource).rehearsal?.();
  if (!source) return;
  rehearsed = true;
  const stage: DynmodContext = {
    ...context,
    lookup: () => source as never,
    meter: { walkEnded() {}, commandEnded() {} },
    events: {
      emit: (_definition, _signal, payload) => void (payload as Partial<EncodedPayload>).variantBytes?.(),
      // Real requests come first.
      congestion: () => setTimeout(1),
      presence: () => context.signal,
    },
  };
  const { sendWalk } = createWalker(stage, new Walks(stage), findList);
  for (const spec of SPECS) await sendWalk({ ...spec, id: 'rehearsal', to: 'nobody', scope: 'locals' });
  // A session that ends this soon leaves the rehearsal to the next.
  rehearsed = !context.signal.aborted;
}
