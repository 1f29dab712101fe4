import {
  anyObject,
  array,
  choice,
  dictionary,
  flag,
  integer,
  items,
  optional,
  record,
  request,
  type Shape,
  text,
} from '../schema.js';
import { sessionId } from './session-id.js';

export const dynmodName = text("A dynmod's name.", { minLength: 1, maxLength: 100 });
const interfaces = array(text("An interface's name."));

export const CatalogueEntry = record(
  {
    name: dynmodName,
    version: text('Its version.'),
    summary: text('What it is for.'),
    interfaces,
    needs: array(dynmodName),
    usable: flag('Whether it can be loaded on this server.'),
    reason: optional(text('Why not, and the remedy.')),
    options: optional(anyObject('The JSON Schema of its options.')),
    presets: optional(
      array(
        record({
          label: text('A name to show.'),
          options: anyObject('What to load it with.'),
          usable: flag('Whether these options work on this server.'),
          reason: optional(text('Why not, and the remedy.')),
        }),
        { description: 'Ready-made options, such as one for each debug adapter.' },
      ),
    ),
  },
  { title: 'CatalogueEntry' },
);
export type CatalogueEntry = Shape<typeof CatalogueEntry>;

export const LoadedDynmod = record(
  {
    name: dynmodName,
    state: choice(['initialising', 'ready', 'failed'], 'How its init went.'),
    interfaces,
    refCount: integer('How many hold it.'),
    holders: array(text('`session`, or a dynmod that needs it.')),
    failure: optional(text('Why its init failed.')),
  },
  { title: 'LoadedDynmod' },
);
export type LoadedDynmod = Shape<typeof LoadedDynmod>;

export const Descriptor = record(
  {
    name: text("The interface's name."),
    summary: text('What it is for.'),
    dynmod: dynmodName,
    methods: array(
      record({
        name: text("The method's name."),
        verb: text('Its HTTP method.'),
        path: text('Its route in this session.'),
        summary: text('What it does.'),
        available: flag('False if the implementation lacks its capability.'),
        capability: optional(text('The capability that it needs.')),
      }),
    ),
    signals: array(
      record({
        name: text("The event's name."),
        summary: text('What it tells.'),
        type: text('The Variant type of its payload.'),
        fields: dictionary(text('A Variant type.'), { description: 'The fields of an `a{sv}` payload.' }),
      }),
    ),
    capabilities: dictionary(flag('Whether this implementation can.'), { description: 'By name.' }),
  },
  { title: 'Descriptor' },
);
export type Descriptor = Shape<typeof Descriptor>;

const params = request({ id: sessionId, name: dynmodName });
const interfaceParams = request({
  ...params.properties,
  iface: text("An interface's name.", { maxLength: 100 }),
});
const options = request(
  { options: optional(anyObject('What the catalogue says that the dynmod takes.')) },
  { examples: [{}] },
);

export const dynmodMethods = {
  listDynmods: {
    verb: 'GET',
    path: '/v1/dynmods',
    summary: 'Read the catalogue of dynmods',
    response: items(CatalogueEntry),
  },
  loadDynmod: {
    verb: 'PUT',
    path: '/v1/sessions/{id}/dynmods/{name}',
    summary: 'Load and initialise a dynmod, and those that it needs',
    description: 'A repeated call gives the first result. After a failure, unload it to try again.',
    params,
    body: options,
    response: LoadedDynmod,
  },
  unloadDynmod: {
    verb: 'DELETE',
    path: '/v1/sessions/{id}/dynmods/{name}',
    summary: "Release the session's reference to a dynmod",
    description: 'It is unloaded once no other dynmod needs it. An init in progress is cancelled.',
    params,
  },
  getInterface: {
    verb: 'GET',
    path: '/v1/sessions/{id}/dynmods/{name}/interfaces/{iface}',
    summary: 'Look up an interface of a loaded dynmod',
    params: interfaceParams,
    response: Descriptor,
    viewer: true,
  },
  loadInterface: {
    verb: 'PUT',
    path: '/v1/sessions/{id}/dynmods/{name}/interfaces/{iface}',
    summary: 'Load a dynmod and look up one of its interfaces, in one call',
    params: interfaceParams,
    body: options,
    response: Descriptor,
  },
} as const;
