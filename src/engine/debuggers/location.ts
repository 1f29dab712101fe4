import { quoted, VarwalkError } from '../../models/errors.js';
import type { BreakpointRequest } from '../../models/interfaces/debugger/breakpoints.js';

/** A place in the code. */
export type Location = Pick<BreakpointRequest, 'function' | 'file' | 'line' | 'address'>;

export function hasLocation(fields: Location): boolean {
  return [fields.function, fields.file, fields.line, fields.address].some((field) => field !== undefined);
}

/** Throws unless the fields name exactly one place. `file` may also narrow a `function`. */
export function checkLocation({ function: name, file, line, address }: Location): void {
  const ways = [name, line, address].filter((field) => field !== undefined).length;
  const fileFits = line !== undefined ? file !== undefined : file === undefined || name !== undefined;
  if (ways === 1 && fileFits) return;
  throw new VarwalkError(
    'invalid_request',
    'Give one location: "function", or "file" with "line", or "address".',
  );
}

export function describeLocation({ function: name, file, line, address }: Location): string {
  return address ?? quoted(name ?? `${file}:${line}`);
}

function checkCaughtName(event: BreakpointRequest['catch'], name: string): void {
  if (event === 'throw' || event === 'catch') return;
  if (event !== 'syscall' && event !== 'signal') {
    throw new VarwalkError(
      'invalid_request',
      '"name" goes only with a "catch" of "syscall", "signal", "throw" or "catch".',
    );
  }
  if (!/^\w+$/.test(name))
    throw new VarwalkError(
      'invalid_request',
      `"name" must be one ${event}'s name, and ${quoted(name)} is not.`,
    );
}

/** Throws unless the request makes exactly one kind of point, with only the fields of that kind. */
export function checkBreakpointRequest(request: BreakpointRequest): void {
  const kinds = [hasLocation(request), request.watch !== undefined, request.catch !== undefined];
  if (kinds.filter(Boolean).length !== 1) {
    throw new VarwalkError(
      'invalid_request',
      'Give one of "function", "file" with "line", "address", "watch" and "catch".',
    );
  }
  if (hasLocation(request)) checkLocation(request);
  if (request.watch === undefined && (request.access ?? request.threadId ?? request.frame) !== undefined) {
    throw new VarwalkError('invalid_request', '"access", "threadId" and "frame" go with "watch" only.');
  }
  if (request.name !== undefined) checkCaughtName(request.catch, request.name);
}
