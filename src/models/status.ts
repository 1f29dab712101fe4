/** Where a session's program stands. */
import {
  address,
  array,
  choice,
  flag,
  integer,
  optional,
  record,
  type Shape,
  text,
  timestamp,
} from './schema.js';

export const SESSION_STATES = ['idle', 'loaded', 'running', 'stopped', 'exited', 'failed'] as const;
export type SessionState = (typeof SESSION_STATES)[number];

export const Frame = record(
  {
    level: integer('0 is the innermost frame.'),
    function: optional(text("The function's name.")),
    shortName: optional(text('That name without template arguments and parameters.')),
    own: optional(flag("False for system headers, the toolchain's libraries and code with no source.")),
    file: optional(text('The full path of the source file; `GET S/source` takes it.')),
    line: optional(integer('The line in that file.')),
    address: optional(address('The program counter.')),
    library: optional(text('The shared library, for code with no source.')),
    args: optional(
      array(record({ name: text("The argument's name."), value: text('A short form of its value.') })),
    ),
  },
  { title: 'Frame' },
);
export type Frame = Shape<typeof Frame>;

export const STOP_REASONS = [
  'breakpoint',
  'watchpoint',
  'watchpoint-scope',
  'catchpoint',
  'step',
  'finish',
  'location',
  'entry',
  'pause',
  'signal',
  'exception',
  'attach',
  'core',
  'history-end',
  'other',
] as const;

export const StopException = record(
  {
    type: text(
      "An exception's type; `panic`; `assertion`; or the kind of a sanitizer's report, such as `heap-use-after-free`.",
    ),
    message: optional(text('What it says of itself.')),
  },
  { title: 'StopException' },
);
export type StopException = Shape<typeof StopException>;

export const Stop = record(
  {
    reason: choice(STOP_REASONS, 'Why the program stopped.'),
    threadId: integer('The thread that stopped.'),
    frame: Frame,
    breakpoint: optional(integer('The breakpoint, watchpoint or catchpoint that was hit.')),
    signal: optional(text("The signal's name, such as SIGSEGV.")),
    description: optional(text('More about the stop, in words.')),
    exception: optional(StopException),
    faultAddress: optional(address('For SIGSEGV and SIGBUS: the memory that could not be accessed.')),
    conditionError: optional(
      text("Why the point's condition could not be evaluated, which is why it stopped."),
    ),
    returnValue: optional(text('After `finish`: what the function returned.')),
    oldValue: optional(text('For a watchpoint: the value before a write.')),
    newValue: optional(text('For a watchpoint: the value now.')),
  },
  { title: 'Stop' },
);
export type Stop = Shape<typeof Stop>;

/** A target without its environment, which may hold secrets that viewers must not see. */
export const TargetInfo = record(
  {
    kind: choice(['launch', 'attach', 'core', 'remote'], 'How the program is reached.'),
    program: optional(text("The program's full path.")),
    args: optional(array(text('An argument.'))),
    cwd: optional(text('The working folder.')),
    pid: optional(integer('The process, while there is one.')),
    stoppedAt: optional(
      timestamp('When attaching stopped the process, which is after its symbols were read.'),
    ),
    core: optional(text("The core file's full path.")),
    address: optional(text('The remote host and port.')),
  },
  { title: 'TargetInfo' },
);
export type TargetInfo = Shape<typeof TargetInfo>;

export const statusFields = {
  state: choice(SESSION_STATES, "The session's state."),
  target: optional(TargetInfo),
  stop: optional(Stop),
  exitCode: optional(integer('When `exited`: the exit code, or 128 plus the fatal signal.', { minimum: -1 })),
  exitSignal: optional(text('When `exited`: the signal that ended the program.')),
  failure: optional(text('When `failed`: why.')),
  recording: optional(flag('Execution is being recorded, so it can be reversed.')),
};

export const warnings = optional(array(text('Something amiss that did not stop the work.')));

export const Status = record(
  { ...statusFields, warnings },
  {
    title: 'Status',
    examples: [
      {
        state: 'stopped',
        target: { kind: 'launch', program: '/src/a.out', cwd: '/src', pid: 4242 },
        stop: {
          reason: 'breakpoint',
          breakpoint: 1,
          threadId: 1,
          frame: { level: 0, function: 'main', file: '/src/main.cc', line: 12, address: '0x401136' },
        },
      },
    ],
  },
);
export type Status = Shape<typeof Status>;
