import { VarwalkError } from '../../models/errors.js';
import type {
  Breakpoint,
  BreakpointChange,
  BreakpointRequest,
} from '../../models/interfaces/debugger/breakpoints.js';
import { IDebugger } from '../../models/interfaces/debugger/index.js';
import type { DynmodContext } from '../dynmods/dynmod.js';

/** A point that is hit without stopping is announced at most this often. */
const ANNOUNCE_MS = 100;

export function changedRequest(
  request: BreakpointRequest,
  { removeCapture, ...change }: BreakpointChange,
): BreakpointRequest {
  const changed = { ...request, ...(removeCapture && { capture: undefined }), ...change };
  return { ...changed, condition: changed.condition || undefined, log: changed.log || undefined };
}

/** An engine's points as clients see them: by id, and in `breakpoint.changed` events. */
export class BreakpointList<P extends { readonly id: number; describe(): Breakpoint }> {
  readonly points = new Map<number, P>();
  readonly #unannounced = new Set<P>();
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly context: DynmodContext) {}

  list(): Breakpoint[] {
    return [...this.points.values()].map((point) => point.describe());
  }

  get(id: number): P {
    const point = this.points.get(id);
    if (point) return point;
    throw new VarwalkError(
      'breakpoint_not_found',
      `There is no breakpoint ${id}. GET S/breakpoints lists them.`,
    );
  }

  checkRoom(): void {
    const { maxBreakpoints } = this.context.settings;
    if (this.points.size < maxBreakpoints) return;
    throw new VarwalkError(
      'limit_reached',
      `The session has ${maxBreakpoints} breakpoints. Delete one, or raise --max-breakpoints.`,
    );
  }

  announce(change: 'created' | 'modified' | 'deleted', point: P): void {
    this.#unannounced.delete(point);
    this.context.events.emit(IDebugger, 'breakpoint.changed', { change, breakpoint: point.describe() });
  }

  /** Announces a change soon, so that a point that is hit a thousand times a second is not a flood. */
  touched(point: P): void {
    this.#unannounced.add(point);
    this.#timer ??= setTimeout(() => this.announcePending(), ANNOUNCE_MS);
  }

  /** To be called before a stop or an exit is announced. */
  announcePending(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const point of this.#unannounced) this.announce('modified', point);
  }

  remove(point: P): void {
    if (this.points.delete(point.id)) this.announce('deleted', point);
  }
}
