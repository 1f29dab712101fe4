/** Gathers the settings from flags, variables and the settings file, and remembers where each came from. */
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { xdgConfig } from 'xdg-basedir';
import { decodeExactly } from '../engine/system/text-files.js';
import { createAjv, explainInvalid } from '../engine/validation.js';
import { messageOf, quoted } from '../models/errors.js';
import { completeSettings, Settings } from '../server/settings.js';
import { misuse } from './failure.js';
import type { Flags } from './setting-options.js';
import { parseSetting, SETTINGS, type Setting, VARIABLE_PREFIX } from './setting-table.js';
import { readUserBytes } from './user-files.js';

export const TOKEN_VARIABLE = 'VARWALK_TOKEN';
const CONFIG_VARIABLE = 'VARWALK_CONFIG';
/** What Kubernetes sets for a Service whose name starts with "varwalk". */
const SERVICE_LINK = /_SERVICE_(HOST|PORT)|_PORT_\d+_(TCP|UDP|SCTP)|_PORT=(tcp|udp|sctp):\/\//;
/** In the settings file, these are relative to that file. */
const PATHS: readonly string[] = ['tokenFile', 'tlsCert', 'tlsKey', 'printers', 'views', 'dynmodPath'];

export interface Source {
  readonly layer: 'file' | 'variable' | 'flag';
  /** For messages: `--port`, `VARWALK_PORT`, or `"port" in FILE`. */
  readonly name: string;
}

export interface Configuration {
  readonly settings: Settings;
  /** Has no entry for a setting left at its default. */
  readonly sources: Partial<Record<keyof Settings, Source>>;
  /** VARWALK_TOKEN. */
  readonly token: string | undefined;
  readonly warnings: readonly string[];
}

interface Given extends Source {
  readonly setting: Setting;
  readonly value: unknown;
}

interface FileLayer {
  readonly given: Given[];
  readonly warnings: string[];
}

function parsed(setting: Setting, name: string, text: string): unknown {
  try {
    return parseSetting(setting, text);
  } catch (error) {
    throw misuse(`${name} ${messageOf(error)}. It is ${quoted(text)}.`);
  }
}

function fromFlags(flags: Flags): Given[] {
  return SETTINGS.flatMap((setting) => {
    const typed = flags[setting.key];
    if (typed === undefined) return [];
    const read = (text: string): unknown => parsed(setting, setting.flag, text);
    const value = Array.isArray(typed) ? typed.flatMap(read) : read(String(typed));
    return { layer: 'flag', name: setting.flag, setting, value };
  });
}

function ourVariables(env: NodeJS.ProcessEnv): Map<string, string> {
  const ours = Object.entries(env).flatMap(([name, text]) =>
    name.startsWith(VARIABLE_PREFIX) && text && !SERVICE_LINK.test(`${name}=${text}`)
      ? [[name, text] as const]
      : [],
  );
  return new Map(ours);
}

function fromVariables(variables: ReadonlyMap<string, string>): Given[] {
  return SETTINGS.flatMap((setting) => {
    const name = setting.variable;
    const text = variables.get(name);
    return text === undefined ? [] : { layer: 'variable', name, setting, value: parsed(setting, name, text) };
  });
}

function parseFile(path: string, text: string): object {
  let content: unknown;
  try {
    content = JSON.parse(text.trim() ? text : '{}');
  } catch (error) {
    throw misuse(`${path} is not JSON: ${messageOf(error).replace(/\s+/g, ' ')}.`);
  }
  if (typeof content === 'object' && content !== null && !Array.isArray(content)) return content;
  throw misuse(`${path} must hold one JSON object, such as {"port": 7357}.`);
}

function unknownKey(path: string, key: string): Error {
  const letters = key.replace(/^VARWALK_|[-_]/g, '').toLowerCase();
  const meant = SETTINGS.find((setting) => setting.key.toLowerCase() === letters)?.key;
  const remedy =
    letters === 'token'
      ? `Use "tokenFile", or ${TOKEN_VARIABLE}.`
      : meant
        ? `Did you mean "${meant}"?`
        : '"varwalk serve --help" lists the settings.';
  return misuse(`${quoted(key)} in ${path} is not a setting. ${remedy}`);
}

function beside(file: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => beside(file, item));
  return typeof value === 'string' && value ? resolve(dirname(file), value) : value;
}

function decodeFile(path: string, bytes: Buffer): ReturnType<typeof decodeExactly> {
  try {
    return decodeExactly(bytes, path);
  } catch (error) {
    throw misuse(messageOf(error));
  }
}

async function fromFile(path: string, source: string): Promise<FileLayer> {
  const { text, doubt } = decodeFile(path, await readUserBytes(path, source));
  const given = Object.entries(parseFile(path, text)).map(([key, value]): Given => {
    const setting = SETTINGS.find((one) => one.key === key);
    if (!setting) throw unknownKey(path, key);
    const name = `"${key}" in ${path}`;
    return { layer: 'file', name, setting, value: PATHS.includes(key) ? beside(path, value) : value };
  });
  return { given, warnings: doubt ? [doubt] : [] };
}

async function fromChosenFile(flags: Flags, variables: ReadonlyMap<string, string>): Promise<FileLayer> {
  if (typeof flags.config === 'string') return fromFile(flags.config, '--config');
  const named = variables.get(CONFIG_VARIABLE);
  if (named) return fromFile(named, CONFIG_VARIABLE);
  const usual = xdgConfig && join(xdgConfig, 'varwalk/config.json');
  return usual && existsSync(usual) ? fromFile(usual, 'the settings file') : { given: [], warnings: [] };
}

const ajv = createAjv();

function check({ setting, name, value }: Given): void {
  if (ajv.validate(Settings.properties[setting.key], value)) return;
  const shown = typeof value === 'string' ? quoted(value) : JSON.stringify(value).slice(0, 200);
  // The name is put in afterwards, since `explainInvalid` changes the case of its first letter.
  const complaint = explainInvalid('\0', ajv.errors).replace('\0', () => name);
  throw misuse(`${complaint.replace(/^"(\d+)" in/, (_, at) => `Item ${Number(at) + 1} of`)} It is ${shown}.`);
}

/**
 * Throws a Failure that names the first wrong setting. `defaults` are the command's own. Takes the token out
 * of the environment, so that no child inherits it.
 */
export async function readConfiguration(
  flags: Flags,
  defaults: Partial<Settings> = {},
): Promise<Configuration> {
  const { env } = process;
  const token = env[TOKEN_VARIABLE];
  delete env[TOKEN_VARIABLE];
  const variables = ourVariables(env);
  const file = await fromChosenFile(flags, variables);
  const layers = [file.given, fromVariables(variables), fromFlags(flags)];
  const winners = [...new Map(layers.flat().map((given) => [given.setting.key, given])).values()];
  for (const given of layers.flat()) check(given);

  const known = new Set([CONFIG_VARIABLE, ...SETTINGS.map(({ variable }) => variable)]);
  const unknown = [...variables.keys()].filter((name) => !known.has(name));
  return {
    settings: completeSettings({
      ...defaults,
      ...Object.fromEntries(winners.map(({ setting, value }) => [setting.key, value])),
    }),
    sources: Object.fromEntries(winners.map(({ setting, layer, name }) => [setting.key, { layer, name }])),
    token,
    warnings: [...file.warnings, ...unknown.map((name) => `${name} is not a setting, and is ignored.`)],
  };
}
