/** How each setting is spelled, and read from text, as a flag and as a variable. */
import { Settings } from '../server/settings.js';

export const VARIABLE_PREFIX = 'VARWALK_';

interface SettingSchema {
  readonly type: 'string' | 'integer' | 'boolean' | 'array' | 'object';
  readonly description: string;
  readonly default?: unknown;
  readonly enum?: readonly string[];
}

export interface Setting {
  readonly key: keyof Settings;
  readonly flag: string;
  readonly variable: string;
  readonly schema: SettingSchema;
}

/** `maxNodes` is `--max-nodes`. */
export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}

export const SETTINGS: readonly Setting[] = Object.entries(Settings.properties).map(([key, schema]) => ({
  key: key as keyof Settings,
  flag: flagOf(key),
  variable: VARIABLE_PREFIX + key.replace(/[A-Z]/g, '_$&').toUpperCase(),
  schema: schema as unknown as SettingSchema,
}));

const PLACEHOLDERS = { string: 'text', integer: 'n', boolean: undefined, array: 'list', object: 'json' };

/** The flag as a manual shows it: `--port <n>`. */
export function usageOf({ flag, schema }: Setting): string {
  const placeholder = PLACEHOLDERS[schema.type];
  return placeholder ? `${flag} <${placeholder}>` : flag;
}

export function descriptionOf({ schema }: Setting): string {
  return schema.enum ? `${schema.description} One of ${schema.enum.join(', ')}.` : schema.description;
}

/** Undefined where the default is nothing: no text, an empty list, or off. */
export function defaultOf({ schema }: Setting): string | undefined {
  const value = schema.default;
  if (typeof value === 'number' || value === true) return String(value);
  return (Array.isArray(value) ? value.join(',') : typeof value === 'string' && value) || undefined;
}

function parseFlag(text: string): boolean {
  if (/^(1|true|yes|on)$/i.test(text)) return true;
  if (/^(0|false|no|off)$/i.test(text)) return false;
  throw new SyntaxError('must be true or false');
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new SyntaxError(`must be JSON (${(error as Error).message})`);
  }
}

/** Throws a SyntaxError whose message follows the setting's name. The schema checks the rest. */
export function parseSetting({ key, schema }: Setting, given: string): unknown {
  const text = given.trim();
  switch (schema.type) {
    case 'string':
      return given;
    case 'integer':
      if (/^-?\d+$/.test(text)) return Number(text);
      throw new SyntaxError('must be a whole number');
    case 'boolean':
      return parseFlag(text);
    case 'object':
      return parseJson(text);
    case 'array':
      if (/^\[\s*["\]]/.test(text)) return parseJson(text);
      return text.split(key.endsWith('Path') ? /[,:]/ : ',').flatMap((item) => item.trim() || []);
  }
}
