import { isVarwalkError, messageOf } from '../../../../models/errors.js';
import type {
  Breakpoint,
  BreakpointChange,
  BreakpointRequest,
} from '../../../../models/interfaces/debugger/breakpoints.js';
import { SESSION_STATES, type Stop } from '../../../../models/status.js';
import { BreakpointList, changedRequest } from '../../../debuggers/breakpoint-list.js';
import type { Location } from '../../../debuggers/location.js';
import { addressOf, type Cause, exitOf } from '../control/stop-records.js';
import type { Engine } from '../engine.js';
import { GdbError } from '../gdb/mi/connection.js';
import type { MiTuple } from '../gdb/mi/parser.js';
import { mi, Options } from '../gdb/mi/quote.js';
import { Installer } from './installer.js';
import { Point } from './point.js';

/** A condition that fails counts as true, so an ignore count swallows the stop that would have told of it. */
const IGNORED_FAILURE = 'Its condition could not be evaluated at a hit, which was counted as an ignored one.';

/** The session's points. They keep their ids through restarts, rebuilds and a new GDB. Callers hold the turn. */
export class BreakpointTable extends BreakpointList<Point> {
  readonly installer: Installer;
  /** GDB deletes the points that a stop has spent only after it has told of the stop. Settles when it has. */
  upToDate: Promise<void> = Promise.resolve();
  /** While set, points are only noted: GDB has a script's interpreter loaded, and not yet the program. */
  withheld = false;
  #lastId = 0;
  /** GDB has just said so, and its next notice is of that point's hit. */
  #conditionFailed = false;
  #lastHit: Point | undefined;
  /**
   * GDB counts a breakpoint again, with no stop, if a signal arrives as it steps off it. So a hit that should
   * stop the program is taken for such an echo until the program has stopped there.
   */
  readonly #inDoubt = new Set<Point>();
  /** The breakpoint behind `runTo`, `jump` or `stopAtEntry`, which clients do not see. */
  #waypoint: { number: number | undefined; reason: Stop['reason'] } | undefined;

  constructor(private readonly engine: Engine) {
    super(engine.context);
    this.installer = new Installer(engine);
    engine.control.explain = (cause) => this.#explain(cause);
    engine.gdb.on('notify', (name, results) => this.#notice(name, results));
    engine.gdb.prependListener('exec', (name, results) => name === 'stopped' && this.#onStop(results));
    engine.gdb.on('print', (text) => {
      this.#conditionFailed ||= text.startsWith('Error in testing');
    });
    engine.gdb.on('failed', () => this.#forgetNumbers());
  }

  async add(request: BreakpointRequest): Promise<Breakpoint> {
    await this.upToDate;
    this.checkRoom();
    if (this.withheld) {
      const point = new Point(this.#idFor(0), request);
      this.points.set(point.id, point);
      this.announce('created', point);
      return point.describe();
    }
    const draft = new Point(0, request);
    return this.#whenSafe(draft, async () => {
      const number = await this.installer.create(draft, request.pending ?? false);
      const point = new Point(this.#idFor(number), request);
      point.warnings = draft.warnings;
      // It is in the table before it is enabled, since a running program may hit it at once.
      this.points.set(point.id, point);
      await this.#configureNew(point, number).catch((error) => {
        this.points.delete(point.id);
        throw error;
      });
      if (this.points.has(point.id)) this.announce('created', point);
      return point.describe();
    });
  }

  async change(id: number, change: BreakpointChange): Promise<Breakpoint> {
    await this.upToDate;
    const point = this.get(id);
    const request = changedRequest(point.request, change);
    const { number } = point;
    if (number === undefined) point.request = request;
    else await this.#whenSafe(point, () => this.installer.configure(point, number, request));
    if (this.points.has(id)) this.announce('modified', point);
    return point.describe();
  }

  async delete(id: number): Promise<void> {
    await this.upToDate;
    const point = this.get(id);
    await this.#deleteCopy(point);
    this.remove(point);
  }

  /** Deletes a point in the midst of its hit, when GDB reads no command. The caller holds no turn. */
  retire(point: Point): void {
    const { process } = this.engine.gdb;
    this.remove(point);
    const later = async (): Promise<unknown> =>
      process === this.engine.gdb.process && this.#deleteCopy(point);
    this.engine.inTurn('delete', SESSION_STATES, later).catch(() => {});
  }

  /** Puts the points into a newly loaded program. Gives a warning for each that could not be. */
  async install(): Promise<string[]> {
    const warnings: string[] = [];
    for (const point of this.withheld ? [] : this.points.values()) {
      if (point.number !== undefined) continue;
      try {
        point.request = { ...point.request, threadId: undefined, frame: undefined };
        await this.#configureNew(point, await this.installer.create(point, true));
      } catch (error) {
        if (isVarwalkError(error, 'engine_failed') || isVarwalkError(error, 'cancelled')) throw error;
        point.warnings = [`It could not be set in this program. ${messageOf(error)}`];
        warnings.push(`Breakpoint ${point.id} could not be set in this program. ${messageOf(error)}`);
      }
      this.announce('modified', point);
    }
    return warnings;
  }

  async uninstall(): Promise<void> {
    await this.upToDate;
    const numbers = [...this.points.values()].flatMap(({ number }) => number ?? []);
    await this.dropWaypoint();
    this.#forgetNumbers();
    if (numbers.length > 0) await this.engine.gdb.send(mi('-break-delete', ...numbers));
  }

  /** For when the paths of their sources have changed. */
  async reread(): Promise<void> {
    for (const point of this.points.values()) {
      const record = point.number === undefined ? undefined : await this.installer.read(point.number);
      if (!record) continue;
      point.update(record);
      this.announce('modified', point);
    }
  }

  resetHits(): void {
    for (const point of this.points.values()) {
      if (point.hits > 0) this.touched(point);
      point.hits = 0;
      point.echoes = 0;
    }
  }

  /** Gives the address at which the program will stop. */
  async stopOnceAt(
    location: Location | string,
    reason: Stop['reason'] = 'location',
  ): Promise<string | undefined> {
    await this.dropWaypoint();
    const flags = new Options('-t', reason === 'entry' && '--qualified');
    const record = await this.installer.insert(location, flags);
    this.#waypoint = { number: record.integer('number') ?? 0, reason };
    return (record.tuples('locations')[0] ?? record).text('addr');
  }

  /** False for a program with no `main` to be found. The caller then stops it at its first instruction. */
  async stopAtEntry(): Promise<boolean> {
    const { result: main } = await this.engine.gdb.ask<string>('entry_function');
    try {
      await this.stopOnceAt(main, 'entry');
      return true;
    } catch (error) {
      if (!(error instanceof GdbError)) throw error;
      this.#waypoint = { number: undefined, reason: 'entry' };
      return false;
    }
  }

  async dropWaypoint(): Promise<void> {
    const number = this.#waypoint?.number;
    this.#waypoint = undefined;
    if (number !== undefined) await this.engine.gdb.send(mi('-break-delete', number)).catch(() => {});
  }

  /** On Linux GDB plants a breakpoint in a running local program; all else needs it still. */
  #whenSafe<T>(point: Point, work: () => Promise<T>): Promise<T> {
    const { control, inferiors, board } = this.engine;
    const direct = point.kind === 'breakpoint' && inferiors.local && !board.status.recording;
    return direct ? work() : control.whileStill(work);
  }

  async #deleteCopy(point: Point): Promise<void> {
    const { number } = point;
    if (number !== undefined)
      await this.#whenSafe(point, () => this.engine.gdb.send(mi('-break-delete', number)));
  }

  async #configureNew(point: Point, number: number): Promise<void> {
    try {
      await this.installer.configure(point, number, point.request);
    } catch (error) {
      point.number = undefined;
      await this.engine.gdb.send(mi('-break-delete', number));
      throw error;
    }
  }

  /** GDB's own number, which console users see, for as long as that is free. */
  #idFor(number: number): number {
    this.#lastId = Math.max(number, this.#lastId + 1);
    return this.#lastId;
  }

  #numbered(number: number | undefined): Point | undefined {
    if (number === undefined) return undefined;
    // Its id is that number until a rebuild or a new GDB.
    const likely = this.points.get(number);
    return likely?.number === number
      ? likely
      : [...this.points.values()].find((point) => point.number === number);
  }

  #forgetNumbers(): void {
    this.#waypoint = undefined;
    for (const point of this.points.values()) {
      point.number = undefined;
      point.echoes = 0;
      point.locations = [];
      point.warnings = undefined;
    }
  }

  #notice(name: string, results: MiTuple): void {
    const record = results.tuple('bkpt');
    const number = record?.integer('number') ?? results.integer('id');
    if (!name.startsWith('breakpoint-') || number === undefined) return;
    const point = this.#numbered(number);
    if (point && !record) {
      this.remove(point);
    } else if (point && record) {
      const { hits, request, warnings } = point;
      point.update(record);
      if (this.#conditionFailed && request.ignoreCount && point.hits > hits)
        point.warnings ??= [IGNORED_FAILURE];
      this.#conditionFailed = false;
      if (point.warnings && !warnings)
        this.engine.board.warn(`Breakpoint ${point.id}: ${point.warnings.join(' ')}`);
      if (point.hits > hits) this.#lastHit = point;
      if (point.hits > hits && record.text('type') === 'breakpoint' && !request.ignoreCount) {
        point.discount(point.hits - hits);
        this.#inDoubt.add(point);
      }
      if (this.engine.control.moving) this.touched(point);
      else this.announce('modified', point);
    } else if (record && name === 'breakpoint-created' && !this.installer.creating) {
      const made = Point.of(this.#idFor(number), record);
      made.number = number;
      made.update(record);
      this.points.set(made.id, made);
      this.announce('created', made);
    }
  }

  #onStop(stop: MiTuple): void {
    this.#settleHits(stop);
    const spendable = ({ request, kind }: Point): boolean => request.temporary || kind === 'watchpoint';
    if ([...this.points.values()].some(spendable)) this.upToDate = this.engine.gdb.catchUp();
  }

  /** A silent breakpoint's stop has no frame. */
  #settleHits(stop: MiTuple): void {
    const where = addressOf(stop.tuple('frame')?.text('addr'));
    for (const point of this.#inDoubt) {
      if (where ? !point.locations.some(({ address }) => address === where) : exitOf(stop)) continue;
      point.discount(-1);
      if (this.points.has(point.id)) this.touched(point);
    }
    this.#inDoubt.clear();
    this.announcePending();
  }

  #explain(cause: Cause): Cause {
    const waypoint = this.#waypoint;
    // GDB names no catchpoint when a signal is caught.
    const caught =
      cause.reason === 'other' && this.#lastHit?.request.catch === 'signal' ? this.#lastHit : undefined;
    const point = this.#numbered(cause.breakpoint) ?? caught;
    this.#lastHit = undefined;
    void this.dropWaypoint();
    if (waypoint && cause.breakpoint === waypoint.number) return { reason: waypoint.reason };
    if (point?.kind !== 'catchpoint') return { ...cause, breakpoint: point?.id };
    const signal = caught && /signal (\w+)/.exec(cause.description ?? '')?.[1];
    const description = caught ? undefined : cause.description;
    return {
      reason: 'catchpoint',
      breakpoint: point.id,
      signal,
      description,
      conditionError: cause.conditionError,
    };
  }
}
