/** The API's description: gathered from the routes' schemas, with named schemas and the events added. */
import fastifySwagger from '@fastify/swagger';
import fastifySwaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { createAjv } from '../../engine/validation.js';
import { VERSION } from '../../engine/version.js';
import { ServerApi } from '../../models/api/index.js';
import type { InterfaceDefinition, SignalDefinition } from '../../models/interface.js';
import { payloadTypeOf } from '../../models/messages.js';
import { choice, counter, record } from '../../models/schema.js';
import type { Json, Operation, Paths } from './document.js';
import { hoist, nameBodies, pascalCase } from './names.js';
import { addErrorResponses, ERROR_RESPONSES, listErrorCodes } from './problems.js';

const ajv = createAjv({ validateFormats: false, validateSchema: false });

function eventSchema([name, signal]: [string, SignalDefinition]): object {
  const title = `${pascalCase(name)}Event`;
  return record(
    {
      seq: counter('Rises on each socket.'),
      event: choice([name], "The event's name."),
      payload: signal.payload,
    },
    { title, description: `${signal.summary} As a GVariant its payload is \`${payloadTypeOf(signal)}\`.` },
  );
}

function describeBody(operation: Operation): void {
  const { operationId, requestBody } = operation;
  const schema = requestBody?.content['application/json']?.schema;
  if (requestBody && schema) {
    // A body that is left out is read as `{}`.
    requestBody.required = !ajv.validate(schema, {});
  } else if (operationId === 'upload') {
    const file = { schema: { type: 'string', format: 'binary' } };
    operation.requestBody = { required: true, content: { 'application/octet-stream': file } };
  }
}

function operationsOf(paths: Paths): [path: string, verb: string, Operation][] {
  return Object.entries(paths).flatMap(([path, verbs]) =>
    Object.entries(verbs).map(([verb, operation]): [string, string, Operation] => [path, verb, operation]),
  );
}

function finish(document: Json, definitions: readonly InterfaceDefinition[]): Json {
  for (const [path, verb, operation] of operationsOf(document.paths as Paths)) {
    describeBody(operation);
    addErrorResponses(path, verb, operation);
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
  const paths = hoist(document.paths, schemas) as Paths;
  // After all the titles, so that a made-up name never takes the place of one.
  for (const [, , operation] of operationsOf(paths)) nameBodies(operation, schemas);
  listErrorCodes(schemas.Problem as Json);
  return {
    ...document,
    paths,
    components: { ...(document.components as Json), schemas, responses: ERROR_RESPONSES },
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
