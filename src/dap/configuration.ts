/** Reads the arguments of `launch` and `attach`: varwalk's own fields, and cppdbg's names for them. */
import { resolve } from 'node:path';
import { parseLink } from '../client/index.js';
import { quoted, VarwalkError } from '../models/errors.js';
import type { Target } from '../models/interfaces/debugger/target.js';
import { kindOf } from './protocol/requests.js';

type Fields = Record<string, unknown>;
export type SourceMap = NonNullable<Target['sourceMap']>;

export interface Configuration {
  readonly request: 'launch' | 'attach';
  readonly link: string | undefined;
  readonly token: string | undefined;
  /** Whether the link names a session, which then is not the editor's to end. */
  readonly joins: boolean;
  /** With no `views` and no `sourceMap`. Undefined to take a joined session as it is. */
  readonly target: Target | undefined;
  readonly views: readonly string[];
  readonly sourceMap: SourceMap;
  readonly stopAtEntry: boolean;
  readonly ownCode: boolean;
  readonly record: boolean;
  readonly noDebug: boolean;
  /** The names of the fields that have no effect. */
  readonly ignored: readonly string[];
}

/** The editor acts on these itself. */
const EDITORS_OWN =
  /^(__.*|type|request|name|preLaunchTask|postDebugTask|presentation|internalConsoleOptions|debugServer|serverReadyAction)$/;

function wrong(name: string, what: string): VarwalkError {
  return new VarwalkError('invalid_request', `${quoted(name)} in the configuration must be ${what}.`);
}

/** Hands out the fields, and remembers which nobody has asked for. */
class FieldReader {
  readonly #unread: Set<string>;

  constructor(private readonly fields: Fields) {
    this.#unread = new Set(Object.keys(fields).filter((name) => !EDITORS_OWN.test(name)));
  }

  get unread(): string[] {
    return [...this.#unread];
  }

  /** The first of these that is given. Templates leave fields empty, which is not giving them. */
  read<T>(names: readonly string[], convert: (value: unknown, name: string) => T): T | undefined {
    const isGiven = (name: string): boolean => (this.fields[name] ?? '') !== '';
    for (const name of names) if (!isGiven(name)) this.#unread.delete(name);
    const name = names.find(isGiven);
    if (name === undefined) return undefined;
    this.#unread.delete(name);
    return convert(this.fields[name], name);
  }

  text(...names: string[]): string | undefined {
    return this.read(names, (value, name) => {
      if (typeof value === 'string') return value;
      throw wrong(name, 'text');
    });
  }

  flag(...names: string[]): boolean | undefined {
    return this.read(names, (value, name) => {
      if (typeof value === 'boolean') return value;
      throw wrong(name, 'true or false');
    });
  }
}

/** Lua has one empty table for both kinds, so an empty list may come as an object. */
function listOf(value: unknown, name: string): unknown[] {
  if (Array.isArray(value)) return value;
  if (kindOf(value) === 'object' && Object.keys(value as object).length === 0) return [];
  throw wrong(name, 'a list');
}

function word(value: unknown, name: string): string {
  if (['string', 'number', 'boolean'].includes(typeof value)) return String(value);
  throw wrong(name, 'made of texts');
}

function words(value: unknown, name: string): string[] {
  return listOf(value, name).map((one) => word(one, name));
}

/** An object's entries; or a list of pairs, each a list or an object with these two keys. */
function pairs(first: string, second: string): (value: unknown, name: string) => [string, string][] {
  return (value, name) => {
    const entries = kindOf(value) === 'object' ? Object.entries(value as object) : listOf(value, name);
    return entries.map((entry) => {
      const [key, item] = Array.isArray(entry)
        ? entry
        : [(entry as Fields)?.[first], (entry as Fields)?.[second]];
      // cppdbg also takes `{"editorPath": …}` in the place of a folder.
      return [word(key, name), word(item?.editorPath ?? item, name)];
    });
  };
}

function processId(value: unknown, name: string): number {
  if (/^[1-9]\d*$/.test(String(value))) return Number(value);
  throw wrong(name, 'the number of a process');
}

function launchTarget(fields: FieldReader, program: string, stopAtEntry: boolean): Target {
  const variables = ['environment', 'env'].flatMap(
    (name) => fields.read([name], pairs('name', 'value')) ?? [],
  );
  return {
    kind: 'launch',
    program,
    args: fields.read(['args'], words),
    cwd: fields.text('cwd'),
    env: Object.fromEntries(variables),
    stopAtEntry,
    stopOnFaults: fields.flag('stopOnFaults'),
    stdin: fields.text('stdin'),
    stdout: fields.text('stdout'),
    stderr: fields.text('stderr'),
  };
}

/** The fields decide, not the request: cppdbg opens cores and reaches stubs with `launch`. */
function targetOf(fields: FieldReader, request: string, stopAtEntry: boolean): Target | undefined {
  const libraries = (): { sysroot?: string; libraryPath?: string[] } => ({
    sysroot: fields.text('sysroot'),
    libraryPath:
      fields.read(['libraryPath'], words) ??
      fields.text('additionalSOLibSearchPath')?.split(/[;:]/).filter(Boolean),
  });
  const core = fields.text('core', 'coreDumpPath');
  if (core !== undefined) {
    const program = fields.text('program');
    if (program === undefined) throw wrong('program', 'given, to open its core');
    return { kind: 'core', program, core, ...libraries() };
  }
  const address = fields.text('address', 'miDebuggerServerAddress');
  if (address !== undefined)
    return { kind: 'remote', address, program: fields.text('program'), ...libraries() };
  const pid = fields.read(['pid', 'processId'], processId);
  if (pid !== undefined) return { kind: 'attach', pid, ...libraries() };
  const program = request === 'launch' ? fields.text('program') : undefined;
  return program === undefined ? undefined : launchTarget(fields, program, stopAtEntry);
}

export function readConfiguration(request: Configuration['request'], given: Fields): Configuration {
  const fields = new FieldReader(given);
  const link = fields.text('link');
  const joins = link !== undefined && parseLink(link).session !== undefined;
  const stopAtEntry = fields.flag('stopAtEntry', 'stopOnEntry') ?? false;
  const target = targetOf(fields, request, stopAtEntry);
  if (!target && !joins) {
    const needs =
      request === 'launch' ? 'a "program"' : 'a "pid", a "core", an "address", or a session\'s "link"';
    throw new VarwalkError('invalid_request', `To ${request}, the configuration needs ${needs}.`);
  }
  // A target copied from the REST API has this, which its other fields imply.
  fields.text('kind');
  const folder = typeof given.cwd === 'string' ? given.cwd : '';
  const views = ['views', 'visualizerFile'].flatMap(
    (name) =>
      fields.read([name], (value) => (typeof value === 'string' ? [value] : words(value, name))) ?? [],
  );
  const mappings = ['sourceMap', 'sourceFileMap'].flatMap(
    (name) => fields.read([name], pairs('from', 'to')) ?? [],
  );
  return {
    request,
    link,
    token: link === undefined ? undefined : fields.text('token'),
    joins,
    target,
    views: views.map((path) => resolve(folder, path)),
    sourceMap: mappings.map(([from, to]) => ({ from, to: resolve(folder, to) })),
    stopAtEntry,
    ownCode: fields.flag('ownCode', 'justMyCode') ?? true,
    record: fields.flag('record') ?? false,
    noDebug: fields.flag('noDebug') ?? false,
    ignored: fields.unread,
  };
}
