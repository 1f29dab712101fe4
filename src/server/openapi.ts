/** The API's description: gathered from the routes' schemas, with named schemas and the events added. */
import fastifySwagger from '@fastify/swagger';
import fastifySwaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { VERSION } from '../engine/version.js';
import { ServerApi } from '../models/api/index.js';
import type { InterfaceDefinition, SignalDefinition } from '../models/interface.js';
import { payloadTypeOf } from '../models/messages.js';
import { choice, counter, record } from '../models/schema.js';

type Json = Record<string, unknown>;

const SCHEMAS = '#/components/schemas/';

function eventSchema([name, signal]: [string, SignalDefinition]): object {
  const title = `${name.replace(/(?:^|\W+)(\w)/g, (_, first: string) => first.toUpperCase())}Event`;
  return record(
    {
      seq: counter('Rises on each socket.'),
      event: choice([name], "The event's name."),
      payload: signal.payload,
    },
    { title, description: `${signal.summary} As a GVariant its payload is \`${payloadTypeOf(signal)}\`.` },
  );
}

/** Generators read a discriminator's values from its mapping, or else take them to be the schemas' names. */
function mapDiscriminator(schema: Json, named: Record<string, Json>): void {
  const discriminator = schema.discriminator as { propertyName: string; mapping?: Json } | undefined;
  if (!discriminator) return;
  const variants = (schema.oneOf as { $ref?: string }[]).flatMap(({ $ref }) => {
    const fields = named[$ref?.slice(SCHEMAS.length) ?? '']?.properties as Record<string, Json> | undefined;
    const values = fields?.[discriminator.propertyName]?.enum as string[] | undefined;
    return values?.map((value) => [value, $ref]) ?? [];
  });
  discriminator.mapping = Object.fromEntries(variants);
}

/** Moves each schema that has a title into `named`, so that generated clients get one type for it. */
function hoist(node: unknown, named: Record<string, Json>): unknown {
  if (Array.isArray(node)) return node.map((item) => hoist(item, named));
  if (typeof node !== 'object' || node === null) return node;
  const copy = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, hoist(value, named)]));
  mapDiscriminator(copy, named);
  const { title } = copy;
  if (typeof title !== 'string' || !/^\w+$/.test(title) || copy.type !== 'object') return copy;
  named[title] ??= copy;
  // Another interface may use the same title for something else.
  return JSON.stringify(named[title]) === JSON.stringify(copy) ? { $ref: SCHEMAS + title } : copy;
}

function finish(document: Json, definitions: readonly InterfaceDefinition[]): Json {
  const paths = document.paths as Record<string, Record<string, Json>>;
  for (const operation of Object.values(paths).flatMap((verbs) => Object.values(verbs))) {
    if (operation.operationId !== 'upload') continue;
    const file = { schema: { type: 'string', format: 'binary' } };
    operation.requestBody = { required: true, content: { 'application/octet-stream': file } };
  }
  const signals = new Map(
    [ServerApi, ...definitions].flatMap((definition) => Object.entries(definition.signals)),
  );
  const event = {
    title: 'Event',
    type: 'object',
    description: 'A message on the event socket, in its JSON form.',
    discriminator: { propertyName: 'event' },
    oneOf: [...signals].map(eventSchema),
  };
  const schemas: Record<string, Json> = {};
  hoist(event, schemas);
  return {
    ...document,
    paths: hoist(paths, schemas),
    components: { ...(document.components as Json), schemas },
  };
}

/** Must come before the routes that it is to describe. */
export async function gatherDescription(
  app: FastifyInstance,
  definitions: readonly InterfaceDefinition[],
  basePath: string,
): Promise<void> {
  await app.register(fastifySwagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'varwalk',
        version: VERSION,
        description: 'Debug native programs over REST, and receive whole data structures over a WebSocket.',
        license: { name: 'MIT', identifier: 'MIT' },
      },
      servers: [{ url: basePath || '/' }],
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
      tags: [
        { name: 'Sessions', description: 'Sessions, and the references that keep them alive.' },
        { name: 'Dynmods', description: 'Modules, and the interfaces that they hand out.' },
        { name: 'Events', description: 'What a session pushes to its clients.' },
        ...definitions
          .filter(({ methods }) => Object.keys(methods).length > 0)
          .map(({ name, summary }) => ({ name, description: summary })),
        { name: 'Host', description: "The server's machine." },
        { name: 'Operations', description: 'Probes and metrics.' },
      ],
    },
    stripBasePath: false,
    transformObject: (document) => finish((document as { openapiObject: Json }).openapiObject, definitions),
  });
}

export async function descriptionRoutes(app: FastifyInstance, basePath: string): Promise<void> {
  app.get('/openapi.json', { schema: { hide: true } }, async () => app.swagger());
  await app.register(fastifySwaggerUi, {
    routePrefix: '/docs',
    indexPrefix: basePath,
    theme: { title: 'varwalk API' },
    uiConfig: { deepLinking: true, defaultModelsExpandDepth: 0, layout: 'BaseLayout' },
  });
}
