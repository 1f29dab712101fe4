import { choice, flag, integer, items, optional, record, request, type Shape, text } from '../../schema.js';
import { Status } from '../../status.js';
import { frameFields, locationFields, UNLESS_FAILED, WHEN_STOPPED, WITH_PROCESS } from './place.js';

export const EXEC_ACTIONS = [
  'run',
  'restart',
  'continue',
  'pause',
  'next',
  'step',
  'finish',
  'nextInstruction',
  'stepInstruction',
  'runTo',
  'jump',
  'kill',
] as const;
export type ExecAction = (typeof EXEC_ACTIONS)[number];

export const ExecRequest = request(
  {
    action: choice(
      EXEC_ACTIONS,
      '`restart` runs again from the start, reloading a rebuilt program; it also revives a failed session. ' +
        '`runTo` runs to a location; `jump` moves there without running anything.',
    ),
    waitMs: optional(
      integer('How long to wait for the next stop or exit; 0 by default.', { maximum: 3_600_000 }),
    ),
    ...frameFields,
    reverse: optional(flag('Go backwards through recorded execution.')),
    ownCode: optional(
      flag(
        "For `step`, `next` and `finish`: stop only in the program's own code. Other actions are the same with it.",
      ),
    ),
    ...locationFields,
  },
  { title: 'ExecRequest', examples: [{ action: 'run', waitMs: 10_000 }] },
);
export type ExecRequest = Shape<typeof ExecRequest>;

const signal = text("A signal's name, such as SIGUSR1.", { pattern: '^(SIG|EXC_)[A-Z0-9_]{1,24}$' });
const stop = flag('Stop the program when the signal arrives.');
const pass = flag('Let the program have the signal. With neither `stop` nor `pass` it is ignored.');

export const SignalRule = record(
  { name: signal, stop, pass, description: text('In words.') },
  { title: 'SignalRule' },
);
export type SignalRule = Shape<typeof SignalRule>;

const follow = choice(
  ['parent', 'child', 'both'],
  'What to debug after a fork; a process that is not followed runs on.',
);

export const executionMethods = {
  exec: {
    verb: 'POST',
    path: '/exec',
    summary: 'Run, step or pause the program',
    description: 'Answers at the next stop or exit, or when `waitMs` has passed.',
    body: ExecRequest,
    needs: (input: Partial<ExecRequest>) => ({ ownCode: input.ownCode }),
    response: Status,
  },
  setRecording: {
    verb: 'PUT',
    path: '/recording',
    summary: 'Start or stop recording, which reverse execution needs',
    body: request({ enabled: flag('Whether to record.') }, { examples: [{ enabled: true }] }),
    response: Status,
    states: WHEN_STOPPED,
    capability: 'reverse',
  },
  listSignals: {
    verb: 'GET',
    path: '/signals',
    summary: 'Read the signal table',
    response: items(SignalRule),
    states: UNLESS_FAILED,
    capability: 'signals',
  },
  changeSignal: {
    verb: 'PATCH',
    path: '/signals/{signal}',
    summary: 'Change how a signal is handled',
    params: request({ signal }),
    body: request(
      { stop: optional(stop), pass: optional(pass) },
      { examples: [{ stop: false, pass: true }] },
    ),
    response: SignalRule,
    states: UNLESS_FAILED,
    capability: 'signals',
  },
  sendSignal: {
    verb: 'POST',
    path: '/signals/{signal}/send',
    summary: 'Send the program a signal',
    description:
      'A stopped program resumes with it. A running one gets it as from `kill`, so the table applies.',
    params: request({ signal }),
    response: Status,
    states: WITH_PROCESS,
    capability: 'signals',
  },
  getForkRule: {
    verb: 'GET',
    path: '/fork',
    summary: 'Read which side of a fork is followed',
    response: record({ follow }),
    states: UNLESS_FAILED,
    capability: 'followFork',
  },
  setForkRule: {
    verb: 'PUT',
    path: '/fork',
    summary: 'Choose which side of a fork to follow',
    body: request({ follow }, { examples: [{ follow: 'child' }] }),
    response: record({ follow }),
    states: UNLESS_FAILED,
    capability: 'followFork',
  },
} as const;
