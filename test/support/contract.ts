/** Every response and event that a test receives is held against the committed OpenAPI file. */
import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';

// biome-ignore lint/suspicious/noExplicitAny: tests read JSON freely, and the assertions check its shape
export type Json = any;

export const OPENAPI: Json = JSON.parse(
  readFileSync(new URL('../../openapi/openapi.json', import.meta.url), 'utf8'),
);

export interface Operation {
  verb: string;
  path: string;
  about: Json;
}

export const OPERATIONS: Operation[] = Object.entries<Json>(OPENAPI.paths).flatMap(([path, verbs]) =>
  Object.entries<Json>(verbs).map(([verb, about]) => ({ verb: verb.toUpperCase(), path, about })),
);

const ajv = new Ajv({ strict: false, validateFormats: false, validateSchema: false, inlineRefs: false });
// Added once, so that each named schema is compiled once for all the answers that hold it.
ajv.addSchema({ components: OPENAPI.components }, 'api');
const validators = new Map<object, ReturnType<Ajv['compile']>>();

function check(schema: object, value: unknown, what: string): void {
  if (!validators.has(schema))
    validators.set(schema, ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"api#/'))));
  const validate = validators.get(schema)!;
  if (!validate(value)) throw new Error(`${what} breaks its schema: ${ajv.errorsText(validate.errors)}`);
}

const ROUTES = OPERATIONS.map((operation) => ({
  ...operation,
  pattern: new RegExp(`^${operation.path.replace(/\{\w+\}/g, '[^/]+')}$`),
}));

export function checkResponse(verb: string, url: string, status: number, type: string, body: unknown): void {
  const path = url.replace(/\?.*/s, '');
  const operation = ROUTES.find((one) => one.verb === verb && one.pattern.test(path));
  if (!operation) return;
  const response = operation.about.responses[status < 400 ? status : 'default'];
  if (!response) throw new Error(`${verb} ${path} answered ${status}, which is not described.`);
  if (!response.content) return;
  const schema = response.content[type]?.schema;
  if (!schema) throw new Error(`${verb} ${path} answered ${status} as ${type}, which is not described.`);
  if (type.endsWith('json')) check(schema, body, `The answer to ${verb} ${path}`);
}

export function checkEvent(message: { event: string }): void {
  const name = OPENAPI.components.schemas.Event.discriminator.mapping[message.event]?.split('/').pop();
  if (name) check(OPENAPI.components.schemas[name], message, `The event ${message.event}`);
}
