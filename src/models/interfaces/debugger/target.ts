import {
  array,
  byKind,
  choice,
  dictionary,
  flag,
  integer,
  NO_NUL,
  optional,
  record,
  request,
  type Shape,
  systemText,
  text,
} from '../../schema.js';
import { Status } from '../../status.js';
import { UNLESS_FAILED, WHEN_STOPPED, WITH_PROCESS, WITH_TARGET } from './place.js';

/** Never a pipe or a device, which GDB would also take as an address. */
export const HOST_PORT = '^([A-Za-z0-9_.-]*|\\[[0-9a-fA-F:.]+\\]):[0-9]{1,5}$';

const program = systemText("The program: a path, or a name on the server's PATH.");

const args = optional(
  array(systemText('An argument, passed exactly.', { minLength: 0 }), { maxItems: 10_000 }),
);

const sourceFolders = {
  from: systemText('A folder as the debug information names it.'),
  to: systemText('Where that folder is on the server.'),
};

const sourceMap = optional(
  array(request(sourceFolders), { description: 'For a program that was built elsewhere.', maxItems: 100 }),
);

const views = optional(
  array(systemText('A Natvis file on the server.'), {
    description: 'Natvis files for this target, besides those of the views setting.',
    maxItems: 100,
  }),
);

/** For a target whose libraries are not where it names them. */
const libraryFields = {
  sysroot: optional(
    systemText("A folder that holds a copy of the target's files, such as `lib/` and `usr/lib/`."),
  ),
  libraryPath: optional(
    array(systemText('A folder.'), {
      description: 'Where else to look for libraries, by name.',
      maxItems: 100,
    }),
  ),
};

export const LaunchTarget = request(
  {
    kind: choice(['launch'], 'Load a program; `run` starts it.'),
    program: systemText("The program, or a script that execs it: a path, or a name on the server's PATH."),
    args,
    env: optional(
      dictionary(text('A value, passed exactly.', { pattern: NO_NUL }), {
        description: "Added to the server's environment.",
        propertyNames: { pattern: '^[^=\\u0000]+$' },
        maxProperties: 10_000,
      }),
    ),
    cwd: optional(systemText("The working folder; the server's by default.")),
    stopAtEntry: optional(flag('Stop at the start of `main` on each run.')),
    stopOnFaults: optional(flag("Stop at a Rust panic or a sanitizer's report.")),
    stdin: optional(systemText('A file to read in place of the terminal; found from `cwd`.')),
    stdout: optional(systemText('A file to write in place of the terminal. Each run empties it.')),
    stderr: optional(systemText('The same for errors. It may be the same file.')),
    sourceMap,
    views,
  },
  { title: 'LaunchTarget' },
);
export type LaunchTarget = Shape<typeof LaunchTarget>;

export const Target = byKind(
  [
    LaunchTarget,
    request(
      {
        kind: choice(['attach'], 'Stop a running process and debug it.'),
        pid: integer('The process.', { minimum: 1 }),
        sourceMap,
        views,
        ...libraryFields,
      },
      { title: 'AttachTarget' },
    ),
    request(
      {
        kind: choice(['core'], 'Open a core file.'),
        program,
        core: systemText('The core file.'),
        sourceMap,
        views,
        ...libraryFields,
      },
      { title: 'CoreTarget' },
    ),
    request(
      {
        kind: choice(['remote'], 'Connect to a gdbserver.'),
        address: text('`host:port`.', { pattern: HOST_PORT, maxLength: 300 }),
        program: optional(program),
        remoteProgram: optional(
          systemText(
            'For `gdbserver --multi`: the path there of the program to start; `program` by default.',
            { pattern: '^[^\\u0000\\n]*$' },
          ),
        ),
        args,
        pid: optional(
          integer('For `gdbserver --multi`: a process there to attach to, in place of starting one.', {
            minimum: 1,
          }),
        ),
        sourceMap,
        views,
        ...libraryFields,
      },
      { title: 'RemoteTarget' },
    ),
  ],
  { title: 'Target', examples: [{ kind: 'launch', program: './a.out', args: ['--verbose'] }] },
);
export type Target = Shape<typeof Target>;

export const targetMethods = {
  setTarget: {
    verb: 'PUT',
    path: '/target',
    summary: 'Choose what to debug',
    description: 'The present program, if any, is ended or detached. Breakpoints stay.',
    body: Target,
    needs: (input: Record<string, unknown>) => ({
      streamFiles: input.stdin ?? input.stdout ?? input.stderr,
      stopOnFaults: input.stopOnFaults,
      sysroot: input.sysroot ?? (input.libraryPath as unknown[] | undefined)?.length,
      remoteStart: input.kind === 'remote' && (input.remoteProgram ?? input.args ?? input.pid),
      views: (input.views as unknown[] | undefined)?.length,
    }),
    response: Status,
  },
  mapSource: {
    verb: 'POST',
    path: '/source-map',
    summary: "Add to the target's source map",
    description: 'Frames, breakpoints and sources have the new paths from then on.',
    body: request(sourceFolders, { examples: [{ from: '/build/shop', to: '/home/kim/shop' }] }),
    response: Status,
    states: WITH_TARGET,
    capability: 'sourceMap',
  },
  clearTarget: {
    verb: 'DELETE',
    path: '/target',
    summary: 'End the program, or detach if it was attached, and return to `idle`',
    states: UNLESS_FAILED,
  },
  detach: {
    verb: 'POST',
    path: '/target/detach',
    summary: 'Let the program run on without the debugger',
    response: Status,
    states: WITH_PROCESS,
    capability: 'attach',
  },
  writeCore: {
    verb: 'POST',
    path: '/core',
    summary: 'Write a core file',
    body: request(
      {
        path: optional(
          systemText('A new file on the server; by default one that is removed with the session.'),
        ),
      },
      { examples: [{}] },
    ),
    status: 201,
    response: record({ path: text("The core file's full path.") }),
    states: WHEN_STOPPED,
    capability: 'writeCore',
  },
} as const;
