import { randomUUID } from 'node:crypto';
import { quoted, VarwalkError } from '../../../models/errors.js';
import type { RootFinder, WalkOutcome } from '../../../models/interfaces/var-walker.js';
import type { WalkRequest } from '../../../models/interfaces/walk-request.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import { Changes } from './changes.js';
import { type Sink, Walk } from './walk.js';

/** Who a walk is for. */
export interface Origin {
  /** Also stands for the dynmod that started the walk. */
  readonly findRoots: RootFinder;
  /** The share's id, if a viewer started it. */
  readonly viewer?: string | undefined;
}

/** A walk that holds one of the session's places. It keeps it until `run` has settled or `open` has rejected. */
export interface Admitted {
  readonly id: string;
  readonly walk: Walk;
  /** `refused` hears of a failure while the walk still counts as running. */
  open(refused?: (outcome: WalkOutcome) => void): Promise<void>;
  /** Never rejects. `ended` is called exactly once, while the walk still counts as running. */
  run(sink: Sink, ended?: (outcome: WalkOutcome) => void): Promise<WalkOutcome>;
}

/** A session's running walks. */
export class Walks {
  readonly #running = new Map<string, Origin & { walk: Walk; gone: Promise<void> }>();
  readonly #changes = new Changes();

  constructor(private readonly context: DynmodContext) {}

  admit(request: WalkRequest, origin: Origin): Admitted {
    const { context } = this;
    const id = request.id ?? randomUUID();
    if (this.#running.has(id)) {
      throw new VarwalkError('walk_exists', `The walk ${quoted(id)} is still running. Choose another id.`);
    }
    if (this.#running.size >= context.settings.maxWalks) {
      throw new VarwalkError(
        'limit_reached',
        `${this.#running.size} walks are running in this session. Wait for one, or raise the setting maxWalks.`,
      );
    }
    const walk = new Walk(context, request);
    let markGone = (): void => {};
    const gone = new Promise<void>((resolve) => {
      markGone = resolve;
    });
    this.#running.set(id, { ...origin, walk, gone });
    const release = (last: () => void): void => {
      try {
        last();
      } finally {
        this.#running.delete(id);
        markGone();
        walk.close();
      }
    };
    return {
      id,
      walk,
      open: (refused) =>
        walk.open(origin.findRoots).catch((error: unknown) => {
          // The request was not at fault, so the walk starts, and `run` ends it at once.
          if (walk.pace.interruption) return;
          release(() => refused?.(walk.outcomeOf(error)));
          throw error;
        }),
      run: async (sink, ended) => {
        const outcome = await walk.run(sink, this.#changes);
        context.meter.walkEnded(outcome.status, outcome.nodes);
        release(() => ended?.(outcome));
        return outcome;
      },
    };
  }

  /** Settles once the walk has ended. */
  async cancel(id: string, viewer: string | undefined): Promise<void> {
    const running = this.#running.get(id);
    if (!running)
      throw new VarwalkError('walk_not_found', `No walk ${quoted(id)} is running. It may have ended.`);
    if (viewer !== undefined && viewer !== running.viewer) {
      throw new VarwalkError('forbidden', 'A viewer may cancel only its own walks.');
    }
    running.walk.pace.cancel('The walk was cancelled.');
    await running.gone;
  }

  /** Cancels the walks whose roots come from `findRoots`, or all, and settles once they have ended. */
  async cancelAll(findRoots?: RootFinder): Promise<void> {
    const chosen = [...this.#running.values()].filter((one) => !findRoots || one.findRoots === findRoots);
    for (const { walk } of chosen) walk.pace.cancel('The walker was unloaded.');
    await Promise.all(chosen.map(({ gone }) => gone));
  }
}
