import { integer, optional, record, type Shape, text } from './schema.js';

/** Every error that varwalk reports: its stable code, its HTTP status and its title. */
export const ERRORS = {
  invalid_request: [400, 'The request is malformed'],
  unauthorized: [401, 'The token is missing or wrong'],
  forbidden: [403, 'This token may not do that'],
  foreign_origin: [403, 'The Origin is not allowed'],
  foreign_host: [403, 'The Host is not allowed'],
  route_not_found: [404, 'No such route'],
  session_not_found: [404, 'No such session'],
  ref_not_found: [404, 'No such reference'],
  share_not_found: [404, 'No such share'],
  dynmod_not_found: [404, 'No such dynmod'],
  dynmod_not_loaded: [404, 'The dynmod is not loaded'],
  interface_not_found: [404, 'No such interface'],
  breakpoint_not_found: [404, 'No such breakpoint'],
  thread_not_found: [404, 'No such thread'],
  frame_not_found: [404, 'No such frame'],
  register_not_found: [404, 'No such register'],
  signal_not_found: [404, 'No such signal'],
  source_not_found: [404, 'No such source file'],
  walk_not_found: [404, 'No such walk'],
  search_not_found: [404, 'No such search'],
  snapshot_not_found: [404, 'No such snapshot'],
  views_not_found: [404, 'No such Natvis file'],
  subscriber_not_found: [404, 'No such subscriber'],
  method_not_allowed: [405, 'The route does not take this verb'],
  wrong_state: [409, 'The session is in the wrong state'],
  interface_missing: [409, 'No loaded dynmod offers the interface'],
  interface_taken: [409, 'Another dynmod already offers the interface'],
  dynmod_in_use: [409, 'Another dynmod needs this one'],
  unsupported: [409, 'The engine cannot do that'],
  engine_failed: [409, 'The debugger has failed'],
  timed_out: [409, 'The debugger did not answer in time'],
  cancelled: [409, 'The request was cancelled'],
  walk_exists: [409, 'A walk with this id is running'],
  search_exists: [409, 'A search with this id is running'],
  too_large: [413, 'The request is too large'],
  unsupported_media_type: [415, 'The content type is not supported'],
  program_not_found: [422, 'No such program'],
  not_executable: [422, 'The file is not a program'],
  bad_target: [422, 'The target cannot be used'],
  attach_failed: [422, 'The process cannot be attached'],
  bad_core: [422, 'The core file cannot be used'],
  remote_failed: [422, 'The remote target cannot be reached'],
  bad_location: [422, 'The location is not in the program'],
  bad_expression: [422, 'The expression cannot be evaluated'],
  bad_path: [422, 'The path leads to no node'],
  bad_value: [422, 'The value cannot be assigned'],
  bad_memory: [422, 'The memory cannot be accessed'],
  bad_encoding: [422, 'The encoding is not known'],
  bad_views: [422, 'The text is not Natvis'],
  over_limit: [422, 'A value is above the limit'],
  command_failed: [422, 'The debugger refused the command'],
  upgrade_required: [426, 'This route is a WebSocket'],
  dynmod_init_failed: [424, 'The dynmod failed to initialise'],
  dynmod_broken: [424, 'The dynmod cannot be loaded'],
  tool_missing: [424, 'A tool is missing on the server'],
  limit_reached: [429, 'A limit is reached'],
  internal: [500, 'Something went wrong in the server'],
  /** Only the proxy in deploy/ answers with this. */
  node_unreachable: [502, 'The node does not answer'],
  full: [503, 'The server has no room for a session'],
  draining: [503, 'The server is shutting down'],
} as const satisfies Record<string, readonly [status: number, title: string]>;

export type ErrorCode = keyof typeof ERRORS;

export const Problem = record(
  {
    type: text('A URN that ends in the code.'),
    title: text('The kind of error, in words.'),
    status: integer('The HTTP status.'),
    code: text('Stable: programs branch on this.'),
    detail: text('The cause and the remedy.'),
    line: optional(integer('For an error in a text that the request brought: its line, from 1.')),
    column: optional(integer('The column in that line, from 1.')),
  },
  {
    title: 'Problem',
    description: 'An RFC 9457 problem.',
    examples: [
      {
        type: 'urn:varwalk:error:wrong_state',
        title: ERRORS.wrong_state[1],
        status: 409,
        code: 'wrong_state',
        detail:
          'The session is running, and listFrames needs it stopped. Pause the program, or wait for it to stop.',
      },
    ],
  },
);
export type Problem = Shape<typeof Problem>;

type TextPosition = Required<Pick<Problem, 'line' | 'column'>>;

// A registered symbol, so that an outside dynmod with its own copy of the package is understood too.
const BRAND = Symbol.for('varwalk.error');

/** An error meant for the user. Its message is the problem's `detail`: the cause, then the remedy. */
export class VarwalkError extends Error {
  override readonly name: string = 'VarwalkError';
  readonly [BRAND] = true;
  readonly #position: TextPosition | undefined;

  constructor(
    readonly code: ErrorCode,
    detail: string,
    options?: ErrorOptions & { position?: TextPosition },
  ) {
    super(detail, options);
    this.#position = options?.position;
  }

  toProblem(): Problem {
    const [status, title] = ERRORS[this.code];
    return {
      type: `urn:varwalk:error:${this.code}`,
      title,
      status,
      code: this.code,
      detail: this.message,
      ...this.#position,
    };
  }
}

export function isVarwalkError(error: unknown, code?: ErrorCode): error is VarwalkError {
  return error instanceof Error && BRAND in error && (!code || (error as VarwalkError).code === code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A user's text inside an error message: quoted, escaped and cut to a readable length. */
export function quoted(value: string): string {
  return JSON.stringify(value.length > 200 ? `${value.slice(0, 200)}…` : value);
}
