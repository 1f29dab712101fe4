/** A route for each method of each interface in the catalogue, answered by whichever dynmod the session has. */
import type { FastifyInstance } from 'fastify';
import { callMethod } from '../../engine/dynmods/calls.js';
import { ServerApi } from '../../models/api/index.js';
import { SESSION_PATH, sessionId } from '../../models/api/session-id.js';
import { VarwalkError } from '../../models/errors.js';
import type { InterfaceDefinition, MethodDefinition } from '../../models/interface.js';
import { request } from '../../models/schema.js';
import { addMethodRoute, checkViewer } from './method-route.js';
import type { Services } from './services.js';

interface Candidate {
  readonly definition: InterfaceDefinition;
  readonly name: string;
  readonly method: MethodDefinition;
}
type Candidates = [Candidate, ...Candidate[]];

function byRoute(definitions: readonly InterfaceDefinition[]): Candidates[] {
  const routes = new Map<string, Candidates>();
  for (const definition of definitions) {
    for (const [name, method] of Object.entries(definition.methods)) {
      const key = `${method.verb} ${method.path}`;
      routes.set(key, [...(routes.get(key) ?? []), { definition, name, method }] as Candidates);
    }
  }
  return [...routes.values()];
}

function select(candidates: Candidates, input: Record<string, unknown>): Candidate {
  const chosen = candidates.find(({ method }) => method.selectedBy?.some((field) => field in input) ?? true);
  if (chosen) return chosen;
  const fields = candidates.flatMap(({ method }) => method.selectedBy ?? []).map((field) => `"${field}"`);
  throw new VarwalkError('invalid_request', `The body needs one of ${fields.join(', ')}.`);
}

export function interfaceRoutes(app: FastifyInstance, { catalogue, sessions }: Services): void {
  const operationIds = new Set(Object.keys(ServerApi.methods));
  for (const candidates of byRoute(catalogue.definitions)) {
    const [{ definition: owner, name, method: first }] = candidates;
    const operationId = operationIds.has(name) ? `${owner.name}_${name}` : name;
    operationIds.add(operationId);
    const route: MethodDefinition = {
      ...first,
      path: SESSION_PATH + first.path,
      params: request({ id: sessionId, ...first.params?.properties }),
      viewer: candidates.find(({ method }) => method.viewer)?.method.viewer,
    };
    addMethodRoute(app, { operationId, tag: owner.name }, route, ({ params, query, body }, call) => {
      const { id, ...ownParams } = params as { id: string };
      const input = { ...(body as object), ...(query as object), ...ownParams };
      const { dynmods, status } = sessions.get(id);
      const chosen = select(candidates, input);
      if (call.viewer) checkViewer(chosen.method, input);
      const service = dynmods.lookup(chosen.definition);
      return callMethod(chosen.definition, chosen.name, { service, status }, input, call);
    });
  }
}
