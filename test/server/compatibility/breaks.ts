/** Finds what in a newer OpenAPI document would break a client that was written against an older one. */
import fc from 'fast-check';
import type { Json } from '../../support/contract.js';

/** A request's schema must take all that it took. A response's must promise all that it promised. */
type Direction = 'request' | 'response';

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];
/** Whether another of these takes more or less cannot be told, so it may only be dropped. */
const OPAQUE = ['format', 'const', 'multipleOf', 'uniqueItems', 'propertyNames', 'anyOf', 'allOf', 'not'];

const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);
const lacking = (all: unknown[] = [], kept: unknown[] = []) => all.filter((one) => !kept.includes(one));

function resolved(document: Json, node: Json): Json {
  if (!node?.$ref) return node;
  const keys: string[] = node.$ref.split('/').slice(1);
  return keys.reduce((inner, key) => inner?.[key], document);
}

/** Judged on samples of what the old pattern takes. */
function takesLess(old = '', now = ''): boolean {
  if (old === now) return false;
  const samples = fc.sample(fc.stringMatching(new RegExp(old || '^.*$', 'u')), { seed: 1, numRuns: 500 });
  return samples.some((text) => !new RegExp(now, 'u').test(text));
}

function* narrowed(old: Json, now: Json, at: string): Iterable<string> {
  for (const name of lacking(now.required, old.required)) yield `${at}.${name} is now required`;
  const tighter = [
    ...LOWER_BOUNDS.filter((key) => (now[key] ?? -Infinity) > (old[key] ?? -Infinity)),
    ...UPPER_BOUNDS.filter((key) => (now[key] ?? Infinity) < (old[key] ?? Infinity)),
    ...OPAQUE.filter((key) => key in now && !same(now[key], old[key])),
    ...['enum', 'oneOf', 'items'].filter((key) => key in now && !(key in old)),
  ];
  if (now.additionalProperties === false && old.additionalProperties !== false)
    tighter.push('additionalProperties');
  if (takesLess(old.pattern, now.pattern)) tighter.push('pattern');
  for (const key of tighter) yield `${at} has a stricter ${key}`;
  if ('default' in old && !same(old.default, now.default)) yield `${at} has another default`;
}

export function breaksBetween(older: Json, newer: Json): string[] {
  function* schemas(before: Json, after: Json, direction: Direction, at: string): Iterable<string> {
    const [old, now] = [resolved(older, before), resolved(newer, after)];
    if (typeof old !== 'object') return;
    if (!now) return yield `${at} is gone`;
    const [from, to] = direction === 'request' ? [old.type, now.type] : [now.type, old.type];
    if (to && lacking([from].flat(), [to].flat()).length > 0) return yield `${at} has another type`;
    if (now.enum) for (const value of lacking(old.enum, now.enum)) yield `${at} has lost the value ${value}`;
    if (direction === 'request') yield* narrowed(old, now, at);
    for (const [name, field] of Object.entries(old.properties ?? {})) {
      yield* schemas(field, now.properties?.[name], direction, `${at}.${name}`);
      const isUnsure = name in (now.properties ?? {}) && lacking(old.required, now.required).includes(name);
      if (direction === 'response' && isUnsure) yield `${at}.${name} may now be absent`;
    }
    yield* schemas(old.items, now.items, direction, `${at}[]`);
    yield* schemas(old.additionalProperties, now.additionalProperties ?? true, direction, `${at}.*`);
    for (const [index, variant] of (old.oneOf ?? []).entries()) {
      const match = variant.$ref
        ? now.oneOf?.find(({ $ref }: Json) => $ref === variant.$ref)
        : now.oneOf?.[index];
      yield* schemas(variant, match, direction, `${at}(${variant.$ref?.split('/').pop() ?? index})`);
    }
  }

  function* contents(old: Json, now: Json, direction: Direction, at: string): Iterable<string> {
    if (!old) return;
    if (!now) return yield `${at} is gone`;
    for (const [type, { schema }] of Object.entries<Json>(old.content ?? {})) {
      yield* schemas(schema, resolved(newer, now).content?.[type]?.schema, direction, at);
    }
  }

  function* operations(old: Json, now: Json, at: string): Iterable<string> {
    if (!now) return yield `${at} is gone`;
    if (now.operationId !== old.operationId) yield `${at} has another operationId`;
    if (old.security?.length === 0 && now.security?.length !== 0) yield `${at} now needs a token`;
    const find = ({ parameters = [] }: Json, wanted: Json) =>
      parameters.find((one: Json) => one.name === wanted.name && one.in === wanted.in);
    for (const one of old.parameters ?? []) {
      yield* schemas(one.schema, find(now, one)?.schema, 'request', `${at} ${one.in} ${one.name}`);
    }
    for (const one of now.parameters ?? []) {
      if (one.required && !find(old, one)?.required) yield `${at} ${one.in} ${one.name} is now required`;
    }
    if (now.requestBody?.required && !old.requestBody?.required) yield `${at} body is now required`;
    yield* contents(old.requestBody, now.requestBody, 'request', `${at} body`);
    for (const [status, response] of Object.entries(old.responses)) {
      yield* contents(resolved(older, response), now.responses[status], 'response', `${at} ${status}`);
    }
  }

  const { schemas: named } = older.components;
  return [
    ...Object.entries<Json>(older.paths).flatMap(([path, verbs]) =>
      Object.entries(verbs).flatMap(([verb, old]) => [
        ...operations(old, newer.paths[path]?.[verb], `${verb.toUpperCase()} ${path}`),
      ]),
    ),
    ...schemas(named.Event, newer.components.schemas.Event, 'response', 'Event'),
    // Generated clients have a type of each name.
    ...lacking(Object.keys(named), Object.keys(newer.components.schemas)).map(
      (name) => `The name ${name} is gone`,
    ),
  ];
}
