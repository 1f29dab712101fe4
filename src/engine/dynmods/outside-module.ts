/** Imports an outside dynmod, and stands between it and the session so that its mistakes stay its own. */
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { CatalogueEntry } from '../../models/api/dynmods.js';
import { ERRORS, isVarwalkError, quoted, VarwalkError } from '../../models/errors.js';
import type { Call, InterfaceDefinition, Payload } from '../../models/interface.js';
import { IDebugger } from '../../models/interfaces/debugger/index.js';
import { toVariant } from '../../models/messages.js';
import { record, type Schema } from '../../models/schema.js';
import { untilAborted } from '../deadline.js';
import { createAjv, explainInvalid } from '../validation.js';
import type { Dynmod, DynmodContext, DynmodInstance } from './dynmod.js';
import type { OutsideManifest, OutsideMethod } from './manifest.js';
import { offerOwnExports } from './own-exports.js';

/** What an outside dynmod's `init` gets. */
export interface OutsideContext extends DynmodContext {
  /** Sends a signal of one of its interfaces, to one subscriber or to all. Throws if the payload does not fit. */
  emit(signal: string, payload: object, to?: string): void;
}

/** The default export of an outside dynmod's module. */
export interface OutsideDynmod<Options = Record<string, unknown>> extends Pick<Dynmod, 'probe'> {
  init(context: OutsideContext, options: Options): DynmodInstance | Promise<DynmodInstance>;
}

const { usable, reason, presets } = CatalogueEntry.properties;
const PROBE_RESULT = record({ usable, reason, presets }, { additionalProperties: false });
const ajv = createAjv({ validateFormats: false });
/** The names of the dynmods that have been imported, by their module's folder as a stack trace gives it. */
const imported = new Map<string, string>();

/** The outside dynmod whose code an error has passed through, if any. */
export function culpritOf(error: unknown): string | undefined {
  const stack = error instanceof Error ? String(error.stack) : '';
  return [...imported].find(([folder]) => stack.includes(folder))?.[1];
}

/** Anything can be thrown. */
function describe(thrown: unknown): string {
  return thrown instanceof Error
    ? String(thrown.message)
    : typeof thrown === 'string'
      ? thrown
      : inspect(thrown);
}

async function plainly<T>(work: () => T | Promise<T>, prefix = ''): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    throw new Error(prefix + describe(thrown), { cause: thrown });
  }
}

/** A copy as JSON will carry it, so that nothing can go wrong with it later. */
function fitted<T>(what: string, schema: Schema, value: T): T {
  const bytesAsText = (_key: string, inner: unknown): unknown =>
    inner instanceof Uint8Array ? Buffer.from(inner).toString('base64') : inner;
  const copy = JSON.parse(JSON.stringify(structuredClone(value) ?? null, bytesAsText));
  const validate = ajv.compile(schema);
  if (validate(copy)) return copy as T;
  throw new Error(explainInvalid(what, validate.errors));
}

function contextFor(context: DynmodContext, definitions: readonly InterfaceDefinition[]): OutsideContext {
  const { events } = context;
  function emit(name: string, payload: object, to?: string): void {
    const definition = definitions.find(({ signals }) => Object.hasOwn(signals, name));
    const signal = definition?.signals[name];
    if (!definition || !signal) throw new Error(`None of its interfaces has a signal ${quoted(name)}.`);
    // An event is kept for replay, where one that cannot be encoded would break every later socket.
    const kept = signal.variantType ? payload : structuredClone(payload);
    if (!signal.variantType) {
      fitted(`The payload of ${name}`, signal.payload, kept);
      toVariant(signal.payload, kept);
    }
    events.emit(definition, name, kept as Payload<InterfaceDefinition, string>, to);
  }
  return {
    ...context,
    emit,
    events: {
      emit: (_definition, name, payload, to) => emit(name, payload as object, to),
      congestion: (to) => events.congestion(to),
      presence: (subscriber) => events.presence(subscriber),
    },
    report(status) {
      if (!definitions.includes(IDebugger)) throw new Error('Only an IDebugger may report a status.');
      context.report(status);
    },
  };
}

function guardedMethod(
  context: DynmodContext,
  about: { label: string; method: OutsideMethod; hasDeadline: boolean },
  handler: (input: unknown, call: Call) => unknown,
): (input: unknown, call?: Call) => Promise<unknown> {
  const { label, method, hasDeadline } = about;
  const timeoutMs = method.timeoutMs ?? context.settings.commandTimeoutMs;
  return async (input, call) => {
    const over = new AbortController();
    const cancel = (): void =>
      over.abort(new VarwalkError('cancelled', `${label} was cancelled before it had answered.`));
    const overdue = (): void =>
      over.abort(new VarwalkError('timed_out', `${label} did not answer within ${timeoutMs} ms.`));
    const timer = hasDeadline ? setTimeout(overdue, timeoutMs) : undefined;
    const causes = [context.signal, call?.signal];
    for (const cause of causes) cause?.addEventListener('abort', cancel);
    try {
      const result = await untilAborted(
        (async () => handler(input, { ...call, signal: over.signal }))(),
        over.signal,
      );
      if (!method.response) return undefined;
      return Object(result).jsonChunks ? result : fitted('Its answer', method.response, result);
    } catch (thrown) {
      if (isVarwalkError(thrown) && Object.hasOwn(ERRORS, thrown.code)) throw thrown;
      context.log.error({ err: thrown }, 'method failed');
      throw new VarwalkError('internal', `${label} failed. ${describe(thrown)}`);
    } finally {
      clearTimeout(timer);
      for (const cause of causes) cause?.removeEventListener('abort', cancel);
    }
  };
}

/** Members that have no route are left as they are. Throws if a method is missing. */
function guardedService(
  context: DynmodContext,
  manifest: OutsideManifest,
  definition: InterfaceDefinition,
  service: object,
): object {
  const capabilities = [...(Reflect.get(service, 'capabilities') ?? [])];
  const guarded = new Map<PropertyKey, unknown>([['capabilities', capabilities]]);
  // Built-in interfaces have methods that wait for as long as their caller asks.
  const hasDeadline = definition.local === undefined && definition !== IDebugger;
  for (const [name, method] of Object.entries(definition.methods)) {
    const handler: unknown = Reflect.get(service, name);
    if (typeof handler === 'function') {
      const label = `The method ${name} of the dynmod ${manifest.name}`;
      guarded.set(name, guardedMethod(context, { label, method, hasDeadline }, handler.bind(service)));
    } else if (method.capability === undefined || capabilities.includes(method.capability)) {
      throw new Error(`Its ${definition.name} has no method ${name}.`);
    }
  }
  const member = (name: PropertyKey): unknown => {
    const value = Reflect.get(service, name);
    return typeof value === 'function' ? value.bind(service) : value;
  };
  return new Proxy(
    {},
    { has: (_, name) => name in service, get: (_, name) => guarded.get(name) ?? member(name) },
  );
}

export async function importOutside(
  manifest: OutsideManifest,
  definitions: readonly InterfaceDefinition[],
): Promise<{ default: Dynmod }> {
  const url = pathToFileURL(manifest.main).href;
  offerOwnExports();
  for (const folder of [dirname(url), dirname(manifest.main)]) imported.set(`${folder}/`, manifest.name);
  const module = await plainly(() => import(url), `Its module ${quoted(manifest.main)} cannot be imported: `);
  const dynmod = module.default as OutsideDynmod | undefined;
  if (typeof dynmod?.init !== 'function')
    throw new Error("Its module's default export has no init function.");

  async function init(context: DynmodContext, options: Record<string, unknown>): Promise<DynmodInstance> {
    const instance = await dynmod?.init(contextFor(context, definitions), options);
    const dispose = (): Promise<void> => plainly(() => instance?.dispose?.());
    try {
      const services = definitions.flatMap((definition) => {
        const service = instance?.services?.[definition.name];
        return service ? [[definition.name, guardedService(context, manifest, definition, service)]] : [];
      });
      return { services: Object.fromEntries(services), dispose };
    } catch (error) {
      dispose().catch(() => {});
      throw error;
    }
  }

  return {
    default: {
      probe: (settings) =>
        plainly(async () =>
          fitted("Its probe's answer", PROBE_RESULT, (await dynmod.probe?.(settings)) ?? { usable: true }),
        ),
      init: (context, options) => plainly(() => init(context, options)),
    },
  };
}
