/** The varsearch dynmod: searches whichever engine's values in the server, and sends only what matches. */
import { VarwalkError } from '../../../models/errors.js';
import type { Service } from '../../../models/interface.js';
import { IVarSearch } from '../../../models/interfaces/var-search.js';
import { nodeText, SHOWN_STRING } from '../../../models/labels/findings.js';
import { pathOf } from '../../../models/labels/spelling.js';
import type { Dynmod, DynmodContext } from '../../dynmods/dynmod.js';
import { checkedLabels } from '../../walking/label-check.js';
import { listingAnswer } from '../../walking/listing.js';
import { type Found, Matcher } from './matcher.js';
import { RowFilter } from './rows.js';
import { Searches } from './searches.js';
import { Where } from './where.js';

const DEFAULT_MAX_MATCHES = 1000;

function createService(context: DynmodContext): Service<typeof IVarSearch> {
  const searches = new Searches(context);
  return {
    async search(request, call) {
      const { name, type, value, where: text, maxMatches = DEFAULT_MAX_MATCHES } = request;
      if ((name ?? type ?? value ?? text) === undefined) {
        throw new VarwalkError('invalid_request', 'Say what to look for: give name, type, value or where.');
      }
      let where: Where | undefined;
      const { finder, outcome, survey } = await searches.run(request, call, ({ view }) => {
        if (text !== undefined) where = new Where(view, text);
        return new Matcher(request, where, maxMatches);
      });
      if (outcome.status === 'complete') where?.requireFit();
      const { found, matches, unfollowed, unreadable } = finder;
      const labels = await checkedLabels(context, found, survey.origin, call.signal);
      const itemText = (index: number): string => {
        const match = found[index] as Found;
        const path = pathOf(match, request.expression === undefined);
        const node = nodeText(
          match.id,
          match.parent?.id ?? 0,
          match.shown,
          request.maxString ?? SHOWN_STRING,
        );
        return `{"label":${JSON.stringify(labels[index])},"path":${JSON.stringify(path)},"node":${node}}`;
      };
      return listingAnswer(
        { noun: 'matches', limit: 'maxMatches', total: matches, listed: found.length, itemText },
        outcome,
        {
          searched: survey.count,
          matches,
          unfollowed,
          unreadable,
          undecided: where?.undecided ?? 0,
          warnings: survey.warnings,
        },
      );
    },

    async searchRows(request, call) {
      const { finder, outcome } = await searches.run(
        { ...request, followPointers: true },
        call,
        ({ view }) => new RowFilter(new Where(view, request.where)),
      );
      const { where, searched, matches, positions, unreadable } = finder;
      where.requireFit();
      return { ...outcome, searched, matches, undecided: where.undecided + unreadable, positions };
    },

    cancelSearch: ({ search }, call) => searches.cancel(search, call.viewer),
  };
}

const varsearch: Dynmod = {
  init: (context) => ({ services: { [IVarSearch.name]: createService(context) } }),
};

export default varsearch;
