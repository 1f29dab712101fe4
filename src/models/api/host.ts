/** Routes about the server's machine. */
import { flag, integer, items, optional, record, request, type Shape, text } from '../schema.js';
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

export const hostMethods = {
  listProcesses: {
    verb: 'GET',
    path: '/v1/processes',
    summary: "List the processes on the server's machine",
    response: items(ProcessInfo),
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
