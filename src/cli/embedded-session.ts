/** A session of this process, as a client sees one: the same calls, checks and events, with no HTTP between. */
import { Check } from 'typebox/schema';
import { bindCalls } from '../client/calls.js';
import { EventDecoder } from '../client/events/decode.js';
import type { Transport } from '../client/transport.js';
import type { Session as EditorSession, SessionListener } from '../dap/index.js';
import { callMethod, hasCapability } from '../engine/dynmods/calls.js';
import type { Session } from '../engine/sessions/session.js';
import { createAjv, explainInvalid, QUICK_TO_COMPILE } from '../engine/validation.js';
import { VarwalkError } from '../models/errors.js';
import type { InterfaceDefinition, JsonStream, MethodDefinition } from '../models/interface.js';
import { IDebugger } from '../models/interfaces/debugger/index.js';
import { IVarListWalker, IVarWalker } from '../models/interfaces/var-walker.js';

const ajv = createAjv({ ...QUICK_TO_COMPILE, validateFormats: false });
const NEVER = new AbortController().signal;

/** Throws as the method's route would. Gives the input without the fields that JSON would drop. */
function checked({ params, query, body }: MethodDefinition, input: object): Record<string, unknown> {
  const given: Record<string, unknown> = JSON.parse(JSON.stringify(input));
  for (const schema of [params, query, body]) {
    const own = Object.entries(given).filter(
      ([name]) => name in (params?.properties ?? {}) === (schema === params),
    );
    // Ajv must compile a schema first, which a launch would wait for. It is asked only for its better words.
    const fields = Object.fromEntries(own);
    if (schema && !Check(schema, fields) && !ajv.validate(schema, fields)) {
      throw new VarwalkError('invalid_request', explainInvalid('The request', ajv.errors));
    }
  }
  return given;
}

/** Of interfaces that share routes, the input chooses one. */
function transportTo(session: Session, ...definitions: InterfaceDefinition[]): Pick<Transport, 'call'> {
  return {
    async call(method, _prefix, fields, { signal = NEVER } = {}) {
      const input = checked(method, fields);
      const name = Object.entries(definitions[0]?.methods ?? {}).find(([, one]) => one === method)?.[0] ?? '';
      const definition = definitions.find(
        ({ methods }) => methods[name]?.selectedBy?.some((field) => field in input) ?? true,
      );
      if (!definition) throw new VarwalkError('invalid_request', 'The request names nothing to walk.');
      const target = { service: session.dynmods.lookup(definition), status: session.status };
      const result = await callMethod(definition, name, target, input, { signal });
      const chunks = (result as Partial<JsonStream> | undefined)?.jsonChunks;
      if (!chunks) return result;
      let json = '';
      for await (const chunk of chunks) json += chunk;
      return JSON.parse(json);
    },
  };
}

export function embeddedSession(
  session: Session,
  hold: { link: string; release(): void },
  listener: SessionListener,
): EditorSession {
  const decoder = new EventDecoder();
  const utf8 = new TextDecoder();
  const subscriber = session.events.subscribe(
    {
      encoding: 'json',
      send(message, sent) {
        listener.event(decoder.decode(utf8.decode(message)));
        queueMicrotask(sent);
      },
      close: () => listener.lost('It was ended by another client.'),
    },
    { ...session.status, session: session.id, viewOnly: false },
  );
  return {
    debugger: bindCalls(transportTo(session, IDebugger), IDebugger.methods),
    walker: bindCalls(transportTo(session, IVarWalker, IVarListWalker), IVarWalker.methods),
    link: hold.link,
    can: (capability) => hasCapability(session.dynmods.lookup(IDebugger), capability),
    status: async () => session.status,
    async release() {
      subscriber.leave();
      hold.release();
      await session.ending;
    },
  };
}
