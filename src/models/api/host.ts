/** Routes about the server's machine. */
import {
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
} from '../schema.js';
import { sessionId } from './session-id.js';

export const ProcessInfo = record(
  {
    pid: integer('What an `attach` target takes.'),
    name: text('Its short name.'),
    command: text('Its command line.'),
    uid: integer('Its user.', { maximum: 2 ** 32 - 1 }),
    attachable: flag('False if it is known that attaching would fail.'),
    reason: optional(text('Why it would.')),
  },
  { title: 'Process' },
);
export type ProcessInfo = Shape<typeof ProcessInfo>;

export const MAX_PATH_COMPLETIONS = 200;

export const PathCompletions = record(
  {
    items: array(
      record({
        path: text("The prefix, completed. A folder's ends in `/`."),
        executable: flag('Whether it is a file that can be run.'),
      }),
    ),
    more: flag(`Whether there are more than these ${MAX_PATH_COMPLETIONS}.`),
  },
  { title: 'PathCompletions' },
);
export type PathCompletions = Shape<typeof PathCompletions>;

export const hostMethods = {
  listProcesses: {
    verb: 'GET',
    path: '/v1/processes',
    summary: "List the processes on the server's machine",
    response: items(ProcessInfo),
  },
  completePath: {
    verb: 'GET',
    path: '/v1/paths',
    summary: "Complete a path on the server's machine",
    description: 'A folder that cannot be read has no completions. Hidden files need their leading dot.',
    query: request({
      prefix: systemText("What has been typed. A relative path starts from the server's working folder.", {
        minLength: 0,
        maxLength: 4096,
      }),
    }),
    response: PathCompletions,
  },
  prepareExample: {
    verb: 'POST',
    path: '/v1/sessions/{id}/example',
    summary: 'Get a small program to try varwalk on',
    params: request({ id: sessionId }),
    response: record({
      program: text('What a `launch` target takes.'),
      file: text('Its source file.'),
      line: integer('A good line for a first breakpoint.'),
    }),
  },
} as const;
