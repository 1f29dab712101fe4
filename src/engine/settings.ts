/** The settings that sessions and dynmods obey. Flags, variables and the manual come from this table. */
import { array, dictionary, flag, integer, optional, request, type Shape, text } from '../models/schema.js';

/** A setting that counts something, with its default. */
export function limit(description: string, byDefault: number, minimum = 1): ReturnType<typeof integer> {
  return integer(description, { default: byDefault, minimum });
}

/** A setting that is off unless asked for. */
export function permission(description: string): ReturnType<typeof flag> {
  return { ...flag(description), default: false } as ReturnType<typeof flag>;
}

const Adapter = request({
  command: array(text('The program, then its arguments.'), { minItems: 1 }),
  transport: optional(
    text('`stdio`, or `tcp` for a command with `{port}` in it.', { enum: ['stdio', 'tcp'] }),
  ),
  launch: optional(dictionary({}, { description: "Added to the adapter's launch request." })),
  attach: optional(dictionary({}, { description: "Added to the adapter's attach request." })),
});

export const EngineSettings = request({
  nodeName: text('Starts every session id, so that a proxy can route by it.', {
    default: '',
    pattern: '^[A-Za-z0-9-]{0,63}$',
  }),
  gdb: text('GDB: a path, or a name on PATH.', { default: 'gdb', minLength: 1 }),
  printers: array(text('A file.'), { description: 'Python files with GDB pretty printers.', default: [] }),
  views: array(text('A file.'), { description: 'Natvis files for every session.', default: [] }),
  libraryCode: array(text('A folder or file.'), {
    description:
      "Sources and libraries that are not the program's own code: full paths, or names such as third_party.",
    default: [],
  }),
  allowGdbinit: permission("Run the user's own init files, such as ~/.gdbinit and ~/.lldbinit."),
  allowAutoLoad: permission('Run debugger scripts that lie beside a program or inside it.'),
  allowDebuginfod: permission('Fetch debug information from the servers in DEBUGINFOD_URLS.'),
  dynmodPath: array(text('A folder.'), {
    description: 'Folders to search for dynmods, before the XDG data folders.',
    default: [],
  }),
  adapters: dictionary(Adapter, { description: 'More DAP adapters for dapengine, by name.', default: {} }),
  graceSeconds: limit('How long a socket that was cut off keeps its reference.', 30, 0),
  initTimeoutMs: limit("How long a dynmod's init may take.", 20_000),
  commandTimeoutMs: limit('How long a debugger command may take before it is interrupted.', 20_000),
  loadTimeoutMs: limit('The same for loading a program, attaching, and reading or writing a core.', 120_000),
  killAfterMs: limit('How long an interrupted debugger may stay silent before it is killed.', 5000),
  gdbMemoryMb: limit("The most heap that a session's GDB may use; 0 for no limit.", 8192, 0),
  memoryCacheMb: limit(
    "Programs' memory that all sessions together keep for walks; in a container, at most a quarter of its limit.",
    1024,
    0,
  ),
  maxSessions: limit('Sessions at once.', 100),
  maxRefs: limit('Strong references to one session.', 2000),
  maxShares: limit('View-only tokens of one session.', 100),
  maxBreakpoints: limit('Breakpoints in one session.', 10_000),
  maxWalks: limit('Walks at once in one session.', 64),
  maxWalkNodes: limit('The highest maxNodes or maxChildren of a walk.', 50_000_000),
  maxWalkString: limit('The highest maxString of a walk.', 16 * 2 ** 20),
  maxWalkTimeoutMs: limit('The highest timeoutMs of a walk.', 600_000),
  maxSnapshotMb: limit('The memory that the snapshots of all sessions take together.', 1024),
  maxSourceMb: limit('The size of a source file that is shown.', 64),
  maxUploadMb: limit('All the uploads of one session together.', 8192),
  maxSockets: limit('Sockets on one session.', 1000),
  socketBufferMb: limit('Unsent events at which a socket is dropped.', 32),
  socketStallSeconds: limit(
    'How long a socket may take nothing, with events waiting, before it is dropped.',
    15,
  ),
  replayKb: limit('Events that a session keeps for `since`.', 2048),
});
export type EngineSettings = Shape<typeof EngineSettings>;
