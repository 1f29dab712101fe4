import {
  address,
  array,
  flag,
  integer,
  items,
  optional,
  record,
  request,
  type Shape,
  systemText,
  text,
} from '../../schema.js';
import { pageFields, WITH_TARGET } from './place.js';

export const Library = record(
  {
    path: text('The file.'),
    address: optional(address('Where its code starts.')),
    symbols: flag('Whether its symbols are loaded.'),
  },
  { title: 'Library' },
);
export type Library = Shape<typeof Library>;

export const FunctionMatch = record(
  {
    name: text("The function's name."),
    signature: optional(text('Its declaration.')),
    file: optional(text('The full path of its source file.')),
    line: optional(integer('The line in that file.')),
  },
  { title: 'FunctionMatch' },
);
export type FunctionMatch = Shape<typeof FunctionMatch>;

export const SourceText = record(
  {
    path: text("The file's full path."),
    text: text('Its text. Lines end in LF alone and are numbered as the debugger numbers them.'),
    encoding: text('The encoding that it was read in.'),
    guessed: flag('The file is neither marked nor UTF-8; pass `encoding` if it reads wrongly.'),
    newerThanProgram: flag('The file was changed after the program was built, so lines may be off.'),
  },
  { title: 'SourceText' },
);
export type SourceText = Shape<typeof SourceText>;

const query = optional(systemText('Only names that hold this text.', { minLength: 0, maxLength: 4096 }));
const more = flag('Whether there are matches beyond these.');

export const symbolMethods = {
  listLibraries: {
    verb: 'GET',
    path: '/libraries',
    summary: 'List the shared libraries that are loaded',
    response: items(Library),
    states: WITH_TARGET,
    capability: 'libraries',
  },
  listSources: {
    verb: 'GET',
    path: '/sources',
    summary: 'List the source files that the debug information names',
    query: request({ query, ...pageFields(1000, 100_000) }),
    response: record({ items: array(record({ path: text("The file's full path.") })), more }),
    states: WITH_TARGET,
    viewer: true,
  },
  readSource: {
    verb: 'GET',
    path: '/source',
    summary: 'Read a source file that the debug information names',
    query: request({
      path: systemText('As a frame, a breakpoint or `GET S/sources` gives it.'),
      encoding: optional(systemText('For a file that is neither marked nor UTF-8.', { maxLength: 40 })),
    }),
    response: SourceText,
    states: WITH_TARGET,
    viewer: true,
  },
  findFunctions: {
    verb: 'GET',
    path: '/functions',
    summary: 'Search for functions by name',
    query: request({ query, limit: pageFields(100, 10_000).limit }),
    response: record({ items: array(FunctionMatch), more }),
    states: WITH_TARGET,
    capability: 'functions',
    viewer: true,
  },
} as const;
