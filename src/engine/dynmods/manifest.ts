/** Reads a dynmod.json. All that can be checked of one manifest alone is checked here, and no code runs. */
import { readFile, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { messageOf, quoted } from '../../models/errors.js';
import type { InterfaceDefinition, MethodDefinition } from '../../models/interface.js';
import type { Schema } from '../../models/schema.js';
import { decodeExactly } from '../system/text-files.js';
import { createAjv, explainInvalid } from '../validation.js';
import type { DynmodManifest } from './dynmod.js';
import { MANIFEST_SCHEMA } from './manifest-schema.js';

export const MANIFEST_FILE = 'dynmod.json';
const DEFAULT_MAIN = 'index.mjs';
const MAX_BYTES = 2 ** 20;
const MAX_DEPTH = 40;

export interface OutsideMethod extends MethodDefinition {
  readonly timeoutMs?: number;
}

export interface OutsideManifest extends DynmodManifest {
  /** The full path of its module. */
  readonly main: string;
  /** Those of its interfaces that it defines itself. */
  readonly defines: readonly InterfaceDefinition[];
}

interface Written extends Pick<DynmodManifest, 'name' | 'version' | 'summary' | 'options'> {
  readonly main?: string;
  readonly needs?: string[];
  readonly implements?: string[];
  readonly defines?: (Partial<InterfaceDefinition> & Pick<InterfaceDefinition, 'name' | 'summary'>)[];
}

/** The manifest's JSON, not yet checked. */
export async function readManifestJson(folder: string): Promise<unknown> {
  const path = join(folder, MANIFEST_FILE);
  const stats = await stat(path);
  // Opening a pipe could block for ever.
  if (!stats.isFile() || stats.size > MAX_BYTES) throw new Error('It must be a file of at most 1 MiB.');
  const { text } = decodeExactly(await readFile(path), 'It');
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`It is not JSON: ${messageOf(error)}.`);
  }
}

/** OpenAPI's tools act on these keys wherever they find them, even in an example. */
function checkKeys(value: unknown, depth = 0): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_DEPTH) throw new Error(`It is nested more than ${MAX_DEPTH} deep.`);
  for (const [key, inner] of Object.entries(value)) {
    if (key.startsWith('$') || key === 'discriminator' || key in Object.prototype) {
      throw new Error(
        `The key ${quoted(key)} is not allowed. Write each schema out in place, with other names.`,
      );
    }
    checkKeys(inner, depth + 1);
  }
}

/** A title names a schema throughout the API's description, so a dynmod's are dropped. */
function untitled<T>(value: T): T {
  return JSON.parse(JSON.stringify(value), (_key, inner) => {
    if (inner?.type === 'object' && typeof inner.title === 'string') delete inner.title;
    return inner;
  });
}

/** What clients send has no unknown fields, unless the schema says otherwise. */
function closed<S extends Schema>(schema: S | undefined): S | undefined {
  return schema && { additionalProperties: false, properties: {}, ...schema };
}

function compile(what: string, schema: Schema | undefined): void {
  try {
    if (schema) createAjv({ validateFormats: false }).compile(schema);
  } catch (error) {
    throw new Error(`The schema of ${what} is not valid: ${messageOf(error)}.`);
  }
}

function checkedMethod(
  owner: Partial<InterfaceDefinition>,
  name: string,
  method: OutsideMethod,
): OutsideMethod {
  const { verb, path, params, query, body, response, capability, status } = method;
  const refuse = (problem: string): never => {
    throw new Error(`The method ${name} of ${owner.name} ${problem}.`);
  };
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, parameter]) => parameter as string);
  const declared = Object.keys(params?.properties ?? {});
  if (name === 'capabilities' || name === 'then') refuse('has a reserved name');
  if (inPath.includes('id')) refuse("has {id} in its path, which is the session's. Use another name");
  if (`${inPath.toSorted()}` !== `${declared.toSorted()}`)
    refuse('must have one of "params" for each {name} in its path');
  if (body && (verb === 'GET' || verb === 'DELETE')) refuse(`is a ${verb}, which has no body. Use "query"`);
  if (status && !response) refuse('has a "status" but no "response"');
  if (capability !== undefined && !Object.hasOwn(owner.capabilities ?? {}, capability)) {
    refuse(`needs the capability ${quoted(capability)}, which the interface does not list`);
  }
  for (const [part, schema] of Object.entries({ params, query, body, response }))
    compile(`${name}'s ${part}`, schema);
  return { ...method, params: closed(params), query: closed(query), body: closed(body) };
}

function checkedDefinition(written: NonNullable<Written['defines']>[number]): InterfaceDefinition {
  const { methods = {}, signals = {} } = written;
  const routes = new Map<string, string>();
  const spellings = new Map<string, string>();
  for (const [name, { verb, path }] of Object.entries(methods)) {
    const shape = path.replace(/\{\w+\}/g, '{}');
    const other = routes.get(`${verb} ${shape}`);
    if (other) throw new Error(`The methods ${other} and ${name} of ${written.name} have the same route.`);
    if ((spellings.get(shape) ?? path) !== path) {
      throw new Error(`The paths ${spellings.get(shape)} and ${path} must name their parameters alike.`);
    }
    routes.set(`${verb} ${shape}`, name);
    spellings.set(shape, path);
  }
  for (const [name, { payload }] of Object.entries(signals)) compile(`the signal ${name}`, payload);
  const checked = Object.entries(methods).map(([name, method]) => [
    name,
    checkedMethod(written, name, method),
  ]);
  return { ...written, methods: Object.fromEntries(checked), signals };
}

/** Throws, in words that continue "This manifest is broken.", unless it is sound. */
export async function checkManifest(json: unknown, folder: string): Promise<OutsideManifest> {
  checkKeys(json);
  const validate = createAjv().compile<Written>(MANIFEST_SCHEMA);
  if (!validate(json)) throw new Error(explainInvalid('The manifest', validate.errors));
  const { name, version, summary, options, needs = [], ...written } = untitled(json);
  compile('its options', options);
  const defines = (written.defines ?? []).map(checkedDefinition);
  const interfaces = [...defines.map((one) => one.name), ...(written.implements ?? [])];
  const twice = interfaces.find((one, at) => interfaces.indexOf(one) !== at);
  if (twice) throw new Error(`It names ${twice} twice. What it defines, it also implements.`);
  const main = resolve(folder, written.main ?? DEFAULT_MAIN);
  if (!(await stat(main).catch(() => undefined))?.isFile()) {
    throw new Error(`Its module ${quoted(main)} is not there. Add it, or name another in "main".`);
  }
  return { name, version, summary, needs, options: closed(options), interfaces, defines, main };
}
