import type {
  Breakpoint,
  BreakpointLocation,
  BreakpointRequest,
} from '../../../../models/interfaces/debugger/breakpoints.js';
import { isPassive } from '../../../debuggers/hit-actions.js';
import { addressOf } from '../control/stop-records.js';
import type { MiTuple } from '../gdb/mi/parser.js';
import { TEST_FUNCTION } from '../values/lookups.js';

/** The function in python/varwalk/agent.py through which GDB reports a hit without stopping. */
export const HIT_FUNCTION = '$_varwalk_hit';

/** The function in python/varwalk/conditions.py that checks an exception's type, and that a condition only reads. */
export const GUARD_FUNCTION = '$_varwalk_allows';

const INVALID_CONDITION =
  'Its condition cannot be used at any of its locations, so it is never hit. Check the names in it.';

const ACCESS: Readonly<Record<string, Breakpoint['access']>> = {
  'read watchpoint': 'read',
  'acc watchpoint': 'access',
};
const CATCHES = ['throw', 'catch', 'fork', 'exec', 'syscall', 'signal'] as const;

/** A point with one location is its own record of that. */
function locationRecords(record: MiTuple): MiTuple[] {
  const several = record.tuples('locations');
  return several.length > 0 ? several : [record];
}

export function locationsOf(record: MiTuple): BreakpointLocation[] {
  return locationRecords(record).flatMap((one) => {
    const address = addressOf(one.text('addr'));
    const name = one.text('func') ?? /^<(.*?)(\+\d+)?>$/.exec(one.text('at') ?? '')?.[1];
    return address
      ? [{ address, function: name, file: one.text('fullname'), line: one.integer('line') }]
      : [];
  });
}

/** A breakpoint, watchpoint or catchpoint as its user asked for it, which outlives GDB's copy of it. */
export class Point {
  /** GDB's number for it, while it is installed. */
  number: number | undefined;
  hits = 0;
  /** How many of the hits in GDB's count were none. */
  echoes = 0;
  locations: BreakpointLocation[] = [];
  hardware: boolean | undefined;
  warnings: string[] | undefined;

  constructor(
    readonly id: number,
    public request: BreakpointRequest,
    /** For one made in the console: its location in GDB's own words. */
    readonly linespec?: string,
  ) {}

  /** One that the console has made. */
  static of(id: number, record: MiTuple): Point {
    const type = record.text('type') ?? '';
    const temporary = record.text('disp') === 'del';
    if (type.includes('watchpoint'))
      return new Point(id, { watch: record.text('what'), access: ACCESS[type], temporary });
    if (type !== 'catchpoint') return new Point(id, { temporary }, record.text('original-location'));
    return new Point(id, { catch: CATCHES.find((name) => name === record.text('catch-type')), temporary });
  }

  get kind(): Breakpoint['kind'] {
    const { watch, file, function: name, address } = this.request;
    if (watch !== undefined) return 'watchpoint';
    return (this.linespec ?? file ?? name ?? address) === undefined ? 'catchpoint' : 'breakpoint';
  }

  get catchesExceptions(): boolean {
    return this.request.catch === 'throw' || this.request.catch === 'catch';
  }

  /** It never stops the program. GDB then counts nothing, so its hits and its ignore count are kept here. */
  get passive(): boolean {
    return isPassive(this.request);
  }

  /** Takes in what GDB says of it. */
  update(record: MiTuple): void {
    this.locations = locationsOf(record);
    if (this.kind === 'watchpoint') this.hardware = record.text('type') !== 'watchpoint';
    this.request = { ...this.request, enabled: record.text('enabled') !== 'n' };
    if (locationRecords(record).every((one) => one.text('enabled') === 'N'))
      this.warnings = [INVALID_CONDITION];
    else if (this.warnings?.[0] === INVALID_CONDITION) this.warnings = undefined;
    const condition = record.text('cond');
    if (condition?.includes(HIT_FUNCTION)) return;
    // A condition set in the console replaces the one that made it passive, or kept it to one type.
    const { log, countOnly, capture, ...active } = this.request;
    const guarded = condition?.includes(GUARD_FUNCTION) || condition?.includes(TEST_FUNCTION);
    this.request = { ...active, ignoreCount: record.integer('ignore') };
    if (!guarded)
      this.request = { ...this.request, condition, name: this.catchesExceptions ? undefined : active.name };
    this.hits = Math.max(0, (record.integer('times') ?? 0) - this.echoes);
  }

  /** Takes hits out of the count, or with a negative number puts them back. */
  discount(hits: number): void {
    this.echoes += hits;
    this.hits -= hits;
  }

  describe(): Breakpoint {
    const { threadId, frame, pending, enabled = true, temporary = false, ...asked } = this.request;
    return {
      id: this.id,
      kind: this.kind,
      ...asked,
      access: this.kind === 'watchpoint' ? (asked.access ?? 'write') : undefined,
      hardware: this.hardware,
      locations: this.locations,
      pending: this.number === undefined || (this.kind === 'breakpoint' && this.locations.length === 0),
      enabled,
      temporary,
      hits: this.hits,
      warnings: this.warnings,
    };
  }
}
