/** Gives an adapter a group of points, and takes in what it says of them. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { AdapterSession } from '../adapter-session.js';
import { Refusal } from '../protocol/connection.js';
import { addressOf } from '../stacks.js';
import type { Point } from './point.js';

export function takeIn(point: Point, { id, verified, message, ...at }: Dap.Breakpoint): void {
  point.handle = id;
  point.verified = verified;
  point.message = message;
  const location = {
    address: addressOf(at.instructionReference),
    function: point.request.function,
    file: at.line ? (at.source?.path ?? point.path) : undefined,
    line: at.line || undefined,
  };
  point.locations = verified ? [location] : [];
}

async function installCatches(dap: AdapterSession, points: readonly Point[]): Promise<void> {
  // An adapter without `configurationDone` would take this for the sign to start.
  if (
    !dap.capabilities.exceptionBreakpointFilters?.length ||
    !(dap.configured || dap.can('configurationDone'))
  )
    return;
  await dap.catchExceptions(
    points.flatMap(({ request }) => dap.adapter.filters?.[request.catch as 'throw'] ?? []),
  );
  for (const point of points) point.verified = true;
}

function send(
  dap: AdapterSession,
  group: Point['group'],
  points: Point[],
): Promise<{ breakpoints: Dap.Breakpoint[] }> {
  const each = <T>(place: (point: Point) => T): (T & { condition?: string })[] =>
    points.map((point) => ({
      ...place(point),
      condition: point.tested ? point.request.condition : undefined,
    }));
  if (group === 'function') {
    // `file` is for the agent.
    const breakpoints = each(({ request, path }) => ({ name: request.function ?? '', file: path }));
    return dap.request('setFunctionBreakpoints', { breakpoints });
  }
  if (group === 'address') {
    const breakpoints = each(({ request }) => ({ instructionReference: request.address ?? '' }));
    return dap.request('setInstructionBreakpoints', { breakpoints });
  }
  const breakpoints = each(({ request }) => ({ line: request.line ?? 0 }));
  return dap.request('setBreakpoints', { source: { path: group.slice('file '.length) }, breakpoints });
}

/** Makes these the adapter's only points of that group. Points in one place become one breakpoint there. */
export async function install(
  dap: AdapterSession,
  group: Point['group'],
  points: readonly Point[],
): Promise<void> {
  if (group === 'catch') return installCatches(dap, points);
  const byPlace = new Map<string, Point[]>();
  for (const point of points) byPlace.set(point.place, [...(byPlace.get(point.place) ?? []), point]);
  const places = [...byPlace.values()];
  for (const sharing of places) {
    const testable = sharing.length === 1 && dap.capabilities.supportsConditionalBreakpoints === true;
    for (const point of sharing) point.tested = testable && !point.request.readOnlyCondition;
  }
  const firsts = places.map(([first]) => first as Point);
  const { breakpoints } = await send(dap, group, firsts).catch((error) => {
    if (!(error instanceof Refusal)) throw error;
    return { breakpoints: firsts.map((): Dap.Breakpoint => ({ verified: false, message: error.said })) };
  });
  const ids = breakpoints.map(({ id = 0 }) => id);
  const located = dap.can('locations') ? await dap.ask('locations', { ids }) : undefined;
  for (const [index, sharing] of places.entries()) {
    for (const point of sharing) {
      takeIn(point, breakpoints[index] ?? { verified: false });
      if (!located) continue;
      point.locations = located[index] ?? [];
      point.verified = point.locations.length > 0;
    }
  }
}
