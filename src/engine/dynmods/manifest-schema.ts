/** What a dynmod.json may hold. */
import { SESSION_STATES } from '../../models/status.js';

const WORD = '[A-Za-z][A-Za-z0-9]*';
export const DYNMOD_NAME = '^[a-z0-9][a-z0-9._-]{0,63}$';

function text(pattern: string, description: string): object {
  return { type: 'string', pattern, description, maxLength: 200 };
}

function object(properties: Record<string, object>, required: string[] = []): object {
  return { type: 'object', properties, required, additionalProperties: false };
}

function named(names: object, values: object): object {
  return { type: 'object', propertyNames: names, additionalProperties: values, maxProperties: 200 };
}

const prose = { type: 'string', maxLength: 4000 };
const flag = { type: 'boolean' };
const number = { type: 'number' };
const count = { type: 'integer', minimum: 0 };
const schema = { $ref: '#/definitions/schema' };
const schemas = { type: 'array', items: schema, minItems: 1 };
const objectSchema = {
  allOf: [schema, { type: 'object', required: ['type'], properties: { type: { enum: ['object'] } } }],
};
const dynmodName = text(DYNMOD_NAME, 'lower-case letters, digits, ".", "_" and "-"');
const interfaceName = text('^I[A-Z][A-Za-z0-9]*$', 'a name such as "IHeapSum"');

/**
 * The part of JSON Schema that validation, Variant types and OpenAPI all understand alike. It has no `$ref`
 * or `$id`, through which one dynmod's schema could reach another's.
 */
const jsonSchema = object({
  type: { enum: ['object', 'array', 'string', 'integer', 'number', 'boolean'] },
  title: prose,
  description: prose,
  default: {},
  examples: { type: 'array' },
  enum: { type: 'array', minItems: 1, items: { type: ['string', 'number', 'boolean'] } },
  properties: named(text('^[A-Za-z][\\w-]*$', 'a letter, then letters, digits, "_" and "-"'), schema),
  required: { type: 'array', items: { type: 'string' } },
  additionalProperties: { anyOf: [schema, flag] },
  items: schema,
  anyOf: schemas,
  oneOf: schemas,
  pattern: prose,
  format: { enum: ['expression', 'date-time'] },
  contentEncoding: { enum: ['base64'] },
  uniqueItems: flag,
  ...{ minimum: number, maximum: number, exclusiveMinimum: number, exclusiveMaximum: number },
  ...{ minLength: count, maxLength: count, minItems: count, maxItems: count, maxProperties: count },
});

const method = object(
  {
    verb: { enum: ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] },
    path: text(`^/[a-z][\\w-]*(/([A-Za-z0-9][\\w-]*|\\{${WORD}\\}))*$`, 'such as "/heap" or "/heap/{name}"'),
    summary: prose,
    description: prose,
    params: objectSchema,
    query: objectSchema,
    body: objectSchema,
    response: schema,
    status: { enum: [200, 201, 202] },
    states: { type: 'array', items: { enum: SESSION_STATES }, minItems: 1 },
    capability: prose,
    viewer: flag,
    timeoutMs: { type: 'integer', minimum: 1, maximum: 3_600_000 },
  },
  ['verb', 'path', 'summary'],
);

const definition = object(
  {
    name: interfaceName,
    summary: prose,
    methods: named(text(`^${WORD}$`, 'letters and digits'), method),
    signals: named(
      text(`^${WORD}([.-]${WORD})*$`, 'such as "heap.summed"'),
      object({ summary: prose, payload: objectSchema, transient: flag }, ['summary', 'payload']),
    ),
    capabilities: named(text(`^${WORD}$`, 'letters and digits'), prose),
  },
  ['name', 'summary'],
);

export const MANIFEST_SCHEMA = {
  ...object(
    {
      name: dynmodName,
      version: { ...prose, minLength: 1 },
      summary: prose,
      main: { type: 'string', minLength: 1, maxLength: 1000 },
      needs: { type: 'array', items: dynmodName, uniqueItems: true, maxItems: 20 },
      options: objectSchema,
      defines: { type: 'array', items: definition, maxItems: 20 },
      implements: { type: 'array', items: interfaceName, uniqueItems: true, maxItems: 20 },
    },
    ['name', 'version', 'summary'],
  ),
  definitions: { schema: jsonSchema },
};
