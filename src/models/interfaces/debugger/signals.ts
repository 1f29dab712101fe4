import { bytes, choice, counter, integer, record, text, timestamp } from '../../schema.js';
import { Stop, statusFields } from '../../status.js';
import { Breakpoint } from './breakpoints.js';
import { Library } from './symbols.js';

const hitFields = {
  breakpoint: integer("The breakpoint's id."),
  hit: integer('Which of its hits this is, from 1.'),
  threadId: integer('The thread that hit it.'),
  time: timestamp('When.'),
};

export const debuggerSignals = {
  running: { summary: 'The program has resumed.', payload: record({}) },
  stopped: { summary: 'The program has stopped.', payload: record(Stop.properties) },
  exited: {
    summary: 'The program has ended.',
    payload: record({ exitCode: statusFields.exitCode, exitSignal: statusFields.exitSignal }),
  },
  'state.changed': {
    summary: 'The status has changed in another way: a new target, recording, a failure.',
    payload: record(statusFields),
  },
  'values.changed': {
    summary: 'Variables, memory or registers may have been written while the program stood still.',
    payload: record({}),
  },
  output: {
    summary: 'The program wrote to its terminal.',
    payload: record({
      data: bytes('The bytes.'),
      text: text("The same in the terminal's encoding; a character cut in two comes with its second half."),
      offset: counter('How many bytes came before these.'),
    }),
  },
  console: {
    summary: 'The debugger printed something. Viewers do not get it: a console command can print anything.',
    hiddenFromViewers: true,
    payload: record({ text: text('What it printed.') }),
  },
  warning: {
    summary: 'Something is amiss, but work goes on.',
    payload: record({ message: text('The cause and the remedy.') }),
  },
  'breakpoint.changed': {
    summary: 'A breakpoint was made, changed, hit or deleted.',
    payload: record({
      change: choice(['created', 'modified', 'deleted'], 'What happened.'),
      breakpoint: Breakpoint,
    }),
  },
  'breakpoint.log': {
    summary: 'A logpoint was hit.',
    payload: record({ ...hitFields, text: text('The message, filled in.') }),
  },
  'breakpoint.capture': {
    summary: "A capture point was hit. The walk's events follow.",
    payload: record({ ...hitFields, walk: text("The walk's id.") }),
  },
  'thread.changed': {
    summary: 'A thread began or ended.',
    payload: record({
      change: choice(['created', 'exited'], 'What happened.'),
      threadId: integer('The thread.'),
    }),
  },
  'library.changed': {
    summary: 'A shared library was loaded or unloaded.',
    payload: record({ change: choice(['loaded', 'unloaded'], 'What happened.'), library: Library }),
  },
} as const;
