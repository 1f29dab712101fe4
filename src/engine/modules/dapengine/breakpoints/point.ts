import type {
  Breakpoint,
  BreakpointLocation,
  BreakpointRequest,
} from '../../../../models/interfaces/debugger/breakpoints.js';
import type { Stop } from '../../../../models/status.js';
import { isPassive } from '../../../debuggers/hit-actions.js';

/** A breakpoint or catchpoint as its user asked for it, which outlives the adapter's copy of it. */
export class Point {
  hits = 0;
  /** The adapter's id for it. */
  handle: number | undefined;
  verified = false;
  locations: BreakpointLocation[] = [];
  /** Why the adapter has not accepted it. */
  message: string | undefined;
  /** Whether the adapter tests its condition. It cannot where two points share a place, nor keep one from assigning. */
  tested = false;
  /** `file` as the adapter is given it. */
  path: string | undefined;

  constructor(
    readonly id: number,
    public request: BreakpointRequest,
    /** Set for the point behind `runTo` or `stopAtEntry`, which clients do not see. */
    readonly waypoint?: Stop['reason'],
  ) {}

  get enabled(): boolean {
    return this.request.enabled ?? true;
  }

  /** DAP replaces a whole group of points at a time: a file's lines, or all of another sort. */
  get group(): 'catch' | 'function' | 'address' | `file ${string}` {
    if (this.request.catch) return 'catch';
    if (this.request.function !== undefined) return 'function';
    return this.request.address === undefined ? `file ${this.path}` : 'address';
  }

  /** Its place within its group. */
  get place(): string {
    const { function: name, line, address } = this.request;
    return `${this.request.catch ?? name ?? line ?? address}\0${this.path}`;
  }

  /** Whether the adapter may stop here only for the program to be sent on. */
  get mayBePassed(): boolean {
    const { ignoreCount, condition } = this.request;
    return this.enabled && (isPassive(this.request) || Boolean(ignoreCount || condition));
  }

  describe(): Breakpoint {
    const { threadId, frame, pending, temporary = false, ...asked } = this.request;
    return {
      id: this.id,
      kind: this.group === 'catch' ? 'catchpoint' : 'breakpoint',
      ...asked,
      locations: this.locations,
      pending: !this.verified,
      enabled: this.enabled,
      temporary,
      hits: this.hits,
    };
  }
}
