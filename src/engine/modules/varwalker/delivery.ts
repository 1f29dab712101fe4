/** The three ways in which nodes reach whoever asked: events, a response body, and a function. */
import { messageOf } from '../../../models/errors.js';
import type { Call, JsonStream } from '../../../models/interface.js';
import {
  IVarWalker,
  type RootFinder,
  type Walker,
  type WalkNode,
  type WalkOutcome,
} from '../../../models/interfaces/var-walker.js';
import type { WalkStatus } from '../../../models/interfaces/walk-node.js';
import type { WalkRequest, WalkSpec } from '../../../models/interfaces/walk-request.js';
import { nodesAsJson } from '../../../models/walk/json-nodes.js';
import {
  bytesOfLong,
  longNodeAsJson,
  longNodeAsVariant,
  longNodeOf,
} from '../../../models/walk/long-values.js';
import { nodesAsVariant, notesAsVariant } from '../../../models/walk/variant-nodes.js';
import { toWalkNode, type Visit } from '../../../models/walk/visit.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import type { EncodedPayload, LongPayload } from '../../event-port.js';
import { VariablesBody } from './variables-body.js';
import type { Admitted, Walks } from './walks.js';

const CALLER_GONE = 'The caller has gone.';

function payloadOf(walk: string, batch: readonly Visit[]): EncodedPayload | LongPayload {
  const head = `{"walk":${JSON.stringify(walk)},"nodes":[`;
  const long = longNodeOf(batch);
  if (!long) {
    return {
      variantBytes: () => nodesAsVariant(walk, batch),
      jsonText: () => `${head}${nodesAsJson(batch)}]}`,
    };
  }
  return {
    heldBytes: bytesOfLong(long.shown),
    variantPieces: () => longNodeAsVariant(walk, long),
    *jsonPieces() {
      yield head;
      yield* longNodeAsJson(long);
      yield ']}';
    },
  };
}

export function createWalker(context: DynmodContext, walks: Walks, findRoots: RootFinder): Walker {
  const { events } = context;

  function admitForEvents(request: WalkRequest, viewer?: string): Admitted {
    const presence = request.to === undefined ? undefined : events.presence(request.to);
    const admitted = walks.admit(request, { findRoots, viewer });
    if (presence) admitted.walk.pace.cancelOn(presence, 'The subscriber has left.');
    return admitted;
  }

  function sendDone(walk: string, outcome: WalkOutcome, to: string | undefined): void {
    events.emit(IVarWalker, 'walk.done', { walk, ...outcome }, to);
  }

  function runAsEvents({ id, run }: Admitted, { to, notes }: WalkRequest): Promise<WalkOutcome> {
    return run(
      {
        nodes(batch) {
          if (notes && batch.some(({ shown }) => shown.note)) {
            const payload = { variantBytes: () => notesAsVariant(id, batch), jsonText: () => '{}' };
            events.emit(IVarWalker, 'walk.notes', payload, to);
          }
          events.emit(IVarWalker, 'walk.nodes', payloadOf(id, batch), to);
        },
        variable: (node) => events.emit(IVarWalker, 'walk.variable', { walk: id, node }, to),
        congestion: () => events.congestion(to),
      },
      (outcome) => sendDone(id, outcome, to),
    );
  }

  async function startWalk(request: WalkRequest, call: Call): Promise<{ id: string }> {
    const admitted = admitForEvents(request, call.viewer);
    await admitted.open();
    void runAsEvents(admitted, request);
    return { id: admitted.id };
  }

  async function sendWalk(request: WalkRequest & { id: string }): Promise<WalkStatus> {
    let refusal: WalkOutcome | undefined;
    const refuse = (outcome: WalkOutcome): WalkStatus => {
      refusal = outcome;
      context.meter.walkEnded(outcome.status, 0);
      sendDone(request.id, outcome, request.to);
      return outcome.status;
    };
    try {
      const admitted = admitForEvents(request);
      await admitted.open(refuse);
      return (await runAsEvents(admitted, request)).status;
    } catch (error) {
      return refusal?.status ?? refuse({ status: 'failed', nodes: 0, detail: messageOf(error) });
    }
  }

  async function readVariables(request: WalkRequest, call: Call): Promise<JsonStream> {
    if (request.to !== undefined) events.presence(request.to);
    const { walk, open, run } = walks.admit(request, { findRoots, viewer: call.viewer });
    walk.pace.cancelOn(call.signal, CALLER_GONE);
    await open();

    const body = new VariablesBody();
    body.once('close', () => walk.pace.cancel(CALLER_GONE));
    void run(body, (outcome) => body.finish(outcome));
    return { jsonChunks: body };
  }

  async function visitWalk(
    spec: WalkSpec,
    visitor: (node: WalkNode) => void,
    signal?: AbortSignal,
  ): Promise<WalkOutcome> {
    const { walk, open, run } = walks.admit(spec, { findRoots });
    if (signal) walk.pace.cancelOn(signal, CALLER_GONE);
    await open();
    const thrown: unknown[] = [];
    const outcome = await run({
      nodes(batch) {
        try {
          for (const visit of batch) visitor(toWalkNode(visit));
        } catch (error) {
          thrown.push(error);
          walk.pace.cancel('The visitor failed.');
        }
      },
    });
    if (thrown.length) throw thrown[0];
    return outcome;
  }

  return { startWalk, sendWalk, readVariables, visitWalk };
}
