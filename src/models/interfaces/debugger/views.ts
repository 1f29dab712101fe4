import { array, choice, integer, items, optional, record, request, type Shape, text } from '../../schema.js';

/** The longest Natvis file, in characters. */
export const MAX_VIEWS_TEXT = 4 * 2 ** 20;

export const ViewWarning = record(
  {
    line: integer('Where in the file, from 1.'),
    column: integer('Where in that line, from 1.'),
    message: text('What is wrong.'),
    type: optional(
      text("For an entry that matched one of the program's types and did not fit it: that type."),
    ),
  },
  { title: 'ViewWarning' },
);
export type ViewWarning = Shape<typeof ViewWarning>;

const types = array(text('A name pattern.'), {
  description: 'The `Type` entries that can be used, in order.',
});

export const ViewsFile = record(
  {
    name: text('The name that it was put under, or its path.'),
    source: choice(
      ['api', 'target', 'setting'],
      'Where it came from. Only those from the API can be removed.',
    ),
    text: text('Its text.'),
    types,
    warnings: array(ViewWarning, {
      description: 'Faults of the text, then why entries did not fit the types that walks have met.',
    }),
  },
  { title: 'ViewsFile' },
);
export type ViewsFile = Shape<typeof ViewsFile>;

const params = request({
  name: text('Any name for the file, such as `mine.natvis`.', { pattern: '^[^\\u0000-\\u001f/]{1,200}$' }),
});

const EXAMPLE =
  '<AutoVisualizer><Type Name="buffer"><Expand><ArrayItems><Size>len</Size><ValuePointer>data</ValuePointer></ArrayItems></Expand></Type></AutoVisualizer>';

export const viewMethods = {
  listViews: {
    verb: 'GET',
    path: '/views',
    summary: "List the session's Natvis files, first the one that takes precedence",
    response: items(ViewsFile),
    capability: 'views',
  },
  putViews: {
    verb: 'PUT',
    path: '/views/{name}',
    summary: 'Add or replace a Natvis file',
    description:
      'It holds from the next walk on, for every target of the session, and clients get `values.changed`. ' +
      'Text that is not Natvis gets `bad_views`, whose detail starts with "Line L, column C: ".',
    params,
    body: request(
      { text: text('The Natvis XML.', { maxLength: MAX_VIEWS_TEXT }) },
      { examples: [{ text: EXAMPLE }] },
    ),
    response: record({
      types,
      warnings: array(ViewWarning, { description: 'Entries that are left out, and why.' }),
    }),
    capability: 'views',
  },
  deleteViews: {
    verb: 'DELETE',
    path: '/views/{name}',
    summary: 'Remove a Natvis file that was added with `PUT`',
    params,
    capability: 'views',
  },
} as const;
