import {
  address,
  array,
  choice,
  expression,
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
import { warnings } from '../../status.js';
import { walkFields } from '../walk-request.js';
import { frameFields, locationFields, WITH_TARGET } from './place.js';

const access = optional(
  choice(['write', 'read', 'access'], 'What a watchpoint stops on; `write` by default.'),
);
const catchKind = optional(
  choice(
    ['throw', 'catch', 'fork', 'exec', 'syscall', 'signal'],
    'Make a catchpoint for this kind of event.',
  ),
);
const capture = request(walkFields, {
  description: 'Make it a capture point: each hit sends this walk, and the program goes on.',
});

/** What can be changed after a breakpoint is made. */
const settingFields = {
  enabled: optional(flag('True by default.')),
  condition: optional({ ...expression('Only hits where this is true count; "" removes it.'), minLength: 0 }),
  readOnlyCondition: optional(flag('The condition may call functions, but fails if it assigns.')),
  ignoreCount: optional(integer('How many coming hits to pass over.')),
  log: optional({
    ...expression(
      'Make it a logpoint: each hit logs this, with each `{expression}` filled in; "" removes it.',
    ),
    minLength: 0,
  }),
  countOnly: optional(flag('Count hits and never stop.')),
  capture: optional(capture),
};

export const BreakpointRequest = request(
  {
    ...locationFields,
    watch: optional(expression('Make a watchpoint on this expression.')),
    access,
    ...frameFields,
    catch: catchKind,
    name: optional(systemText('The one system call, signal or type of exception to catch.')),
    pending: optional(flag('Accept a location that is not known yet, as in a library loaded later.')),
    temporary: optional(flag('Delete it after its first hit.')),
    ...settingFields,
  },
  { title: 'BreakpointRequest', examples: [{ file: 'main.cc', line: 12, condition: 'i == 3' }] },
);
export type BreakpointRequest = Shape<typeof BreakpointRequest>;

export const BreakpointChange = request(
  { ...settingFields, removeCapture: optional(flag('Stop being a capture point.')) },
  { title: 'BreakpointChange', examples: [{ enabled: false }] },
);
export type BreakpointChange = Shape<typeof BreakpointChange>;

export const BreakpointLocation = record(
  {
    address: optional(address('The instruction.')),
    function: optional(text('The function.')),
    file: optional(text('The full path of the source file.')),
    line: optional(integer('The line that has code, which may be after the one asked for.')),
  },
  { title: 'BreakpointLocation' },
);
export type BreakpointLocation = Shape<typeof BreakpointLocation>;

export const Breakpoint = record(
  {
    id: integer('Stays the same across restarts.'),
    kind: choice(['breakpoint', 'watchpoint', 'catchpoint'], 'What it stops on.'),
    ...locationFields,
    watch: optional(text('The watched expression.')),
    access,
    hardware: optional(
      flag('For a watchpoint: whether the processor watches, or the debugger single-steps.'),
    ),
    catch: catchKind,
    name: optional(text('The system call, signal or type of exception that is caught.')),
    locations: array(BreakpointLocation),
    pending: flag('No code has been found for it yet.'),
    temporary: flag('It is deleted after its first hit.'),
    hits: integer('Hits in this run.'),
    ...settingFields,
    enabled: flag('Whether it is in effect.'),
    warnings,
  },
  { title: 'Breakpoint' },
);
export type Breakpoint = Shape<typeof Breakpoint>;

const params = request({ breakpoint: integer("The breakpoint's id.") });

export const breakpointMethods = {
  addBreakpoint: {
    verb: 'POST',
    path: '/breakpoints',
    summary: 'Set a breakpoint, watchpoint or catchpoint',
    description: 'Give one of `function`, `file` with `line`, `address`, `watch` and `catch`.',
    body: BreakpointRequest,
    status: 201,
    response: Breakpoint,
    states: WITH_TARGET,
    needs: (input: Partial<BreakpointRequest>) => ({
      readOnlyConditions: input.readOnlyCondition,
      exceptionTypes: (input.catch === 'throw' || input.catch === 'catch') && input.name,
    }),
  },
  listBreakpoints: {
    verb: 'GET',
    path: '/breakpoints',
    summary: 'List the breakpoints',
    response: items(Breakpoint),
    viewer: true,
  },
  getBreakpoint: {
    verb: 'GET',
    path: '/breakpoints/{breakpoint}',
    summary: 'Read a breakpoint',
    params,
    response: Breakpoint,
    viewer: true,
  },
  changeBreakpoint: {
    verb: 'PATCH',
    path: '/breakpoints/{breakpoint}',
    summary: 'Change a breakpoint',
    params,
    body: BreakpointChange,
    needs: (input: BreakpointChange) => ({ readOnlyConditions: input.readOnlyCondition }),
    response: Breakpoint,
  },
  deleteBreakpoint: {
    verb: 'DELETE',
    path: '/breakpoints/{breakpoint}',
    summary: 'Delete a breakpoint',
    params,
  },
} as const;
