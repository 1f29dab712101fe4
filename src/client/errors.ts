import { type ErrorCode, type Problem, VarwalkError } from '../models/errors.js';

/** The server refused a request. The message is the problem's `detail`. */
export class RequestError extends VarwalkError {
  override readonly name = 'RequestError';
  readonly status: number;

  constructor(private readonly problem: Problem) {
    super(problem.code as ErrorCode, problem.detail);
    this.status = problem.status;
  }

  override toProblem(): Problem {
    return this.problem;
  }
}

/** The server was not reached, or something else answered in its place. Trying again may help. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';
}

/** The error for an answer that is not a success. */
export function refusal(status: number, body: string): RequestError | ConnectionError {
  try {
    const problem = JSON.parse(body) as Problem;
    if (typeof problem.code === 'string' && typeof problem.detail === 'string') {
      return new RequestError(problem);
    }
  } catch {
    // A proxy's error page is not JSON.
  }
  return new ConnectionError(
    `The answer, HTTP ${status}, did not come from varwalk. Check the address and any proxy in between.`,
  );
}
