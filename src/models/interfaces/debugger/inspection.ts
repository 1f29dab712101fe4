import {
  array,
  expression,
  flag,
  integer,
  items,
  optional,
  record,
  request,
  type Shape,
  text,
} from '../../schema.js';
import { Frame } from '../../status.js';
import { tooDeepForViewer } from '../viewer-depth.js';
import { frameFields, pageFields, UNLESS_FAILED, WHEN_STOPPED, WITH_PROCESS } from './place.js';

export const Thread = record(
  {
    id: integer('What `threadId` fields take.'),
    pid: optional(integer('Its process; there are several when both sides of a fork are followed.')),
    tid: optional(integer("The kernel's id for it.")),
    name: text('Its own name, or what the system calls it.'),
    running: flag('Whether it is running now.'),
    frame: optional(Frame),
  },
  { title: 'Thread' },
);
export type Thread = Shape<typeof Thread>;

export const inspectionMethods = {
  listThreads: {
    verb: 'GET',
    path: '/threads',
    summary: 'List the threads',
    response: items(Thread),
    states: WITH_PROCESS,
    viewer: true,
  },
  listFrames: {
    verb: 'GET',
    path: '/frames',
    summary: "List a page of a thread's frames, with their arguments",
    query: request({ threadId: frameFields.threadId, ...pageFields(100, 1000) }),
    response: record({ items: array(Frame), more: flag('Whether there are frames beyond these.') }),
    states: WHEN_STOPPED,
    viewer: (input: Record<string, unknown>): string | undefined => tooDeepForViewer(input.offset),
  },
  evaluate: {
    verb: 'POST',
    path: '/evaluate',
    summary: 'Evaluate an expression, which may assign or call functions',
    body: request(
      {
        expression: expression("In the program's language."),
        ...frameFields,
        timeoutMs: optional(
          integer('When to abandon a call; 10000 by default.', { minimum: 1, maximum: 600_000 }),
        ),
      },
      { examples: [{ expression: 'strlen(name) + 1' }] },
    ),
    response: record({ value: text('The result as text.'), type: optional(text('Its type.')) }),
    states: ['loaded', 'stopped', 'exited'],
  },
  complete: {
    verb: 'POST',
    path: '/completions',
    summary: 'Complete an expression or a console command',
    body: request(
      {
        text: { ...expression('What has been typed.'), minLength: 0 },
        console: optional(flag('Complete a console command, not an expression.')),
        ...frameFields,
      },
      { examples: [{ text: 'point.' }] },
    ),
    response: record({
      items: array(text('The whole text, completed. At most 200 are listed.')),
      more: optional(flag('There are others beyond these.')),
    }),
    states: UNLESS_FAILED,
    capability: 'completions',
  },
  runConsole: {
    verb: 'POST',
    path: '/console',
    summary: "Run a command in the debugger's own language",
    description:
      'What it changes reaches every client as events. Questions are answered with their default. ' +
      'Without `threadId` and `frame` it runs where the last such command, as `up` or `thread 2`, left off at this stop.',
    body: request(
      {
        command: expression('One command; a block such as `define` … `end` takes several lines.'),
        ...frameFields,
      },
      { examples: [{ command: 'info frame' }] },
    ),
    response: record({
      output: text('What it printed.'),
      truncated: flag('Whether that was cut at 4 MiB.'),
      threadId: optional(
        integer('The thread that is selected after the command, if the program is stopped.'),
      ),
      frame: optional(integer('The frame that is selected then.')),
    }),
    states: UNLESS_FAILED,
    capability: 'console',
  },
} as const;
