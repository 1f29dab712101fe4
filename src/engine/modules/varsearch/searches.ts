import { randomUUID } from 'node:crypto';
import { quoted, VarwalkError } from '../../../models/errors.js';
import type { Call } from '../../../models/interface.js';
import { IVarSearch, type SearchRequest } from '../../../models/interfaces/var-search.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import type { Visitor } from '../../walking/scan.js';
import { type Outcome, Survey } from '../../walking/survey.js';

const PROGRESS_MS = 200;

/** A visitor that counts its matches. */
type Finder = Visitor & { readonly matches: number };

/** A session's running searches. */
export class Searches {
  readonly #running = new Map<string, { survey: Survey; viewer: string | undefined }>();

  constructor(private readonly context: DynmodContext) {}

  /** Scans with the visitor that `finderFor` makes, reporting progress if the request has an id. */
  async run<F extends Finder>(
    request: SearchRequest,
    { signal, viewer }: Call,
    finderFor: (survey: Survey) => F,
  ): Promise<{ finder: F; outcome: Outcome; survey: Survey }> {
    const { events } = this.context;
    const { id = randomUUID(), to } = request;
    this.#requireRoom(id);
    const presence = to === undefined ? undefined : events.presence(to);
    const survey = new Survey(this.context, request);
    this.#running.set(id, { survey, viewer });
    try {
      survey.pace.cancelOn(signal, 'The caller has gone.');
      if (presence) survey.pace.cancelOn(presence, 'The subscriber has left.');
      const finder = finderFor(survey);
      let reportAt = request.id === undefined ? Number.POSITIVE_INFINITY : 0;
      const outcome = await survey.run(finder, () => {
        if (performance.now() < reportAt) return;
        reportAt = performance.now() + PROGRESS_MS;
        const { count: searched, rootsDone: root, roots } = survey;
        const progress = { search: id, searched, matches: finder.matches, root, roots: roots.length };
        events.emit(IVarSearch, 'search.progress', progress, to);
      });
      return { finder, outcome, survey };
    } finally {
      this.#running.delete(id);
      survey.close();
    }
  }

  cancel(id: string, viewer: string | undefined): void {
    const running = this.#running.get(id);
    if (!running) {
      throw new VarwalkError('search_not_found', `No search ${quoted(id)} is running. It may have ended.`);
    }
    if (viewer !== undefined && viewer !== running.viewer) {
      throw new VarwalkError('forbidden', 'A viewer may cancel only its own searches.');
    }
    running.survey.pace.cancel('The search was cancelled.');
  }

  #requireRoom(id: string): void {
    const { size } = this.#running;
    if (this.#running.has(id)) {
      throw new VarwalkError(
        'search_exists',
        `The search ${quoted(id)} is still running. Choose another id.`,
      );
    }
    if (size >= this.context.settings.maxWalks) {
      throw new VarwalkError(
        'limit_reached',
        `${size} searches are running in this session. Wait for one, or raise the setting maxWalks.`,
      );
    }
  }
}
