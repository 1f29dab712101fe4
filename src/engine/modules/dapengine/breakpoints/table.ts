import { existsSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { VarwalkError } from '../../../../models/errors.js';
import type {
  Breakpoint,
  BreakpointChange,
  BreakpointRequest,
} from '../../../../models/interfaces/debugger/breakpoints.js';
import type { Stop } from '../../../../models/status.js';
import { BreakpointList, changedRequest } from '../../../debuggers/breakpoint-list.js';
import { describeLocation, type Location } from '../../../debuggers/location.js';
import { knownSource } from '../../../debuggers/source-file.js';
import type { AdapterSession } from '../adapter-session.js';
import type { Engine } from '../engine.js';
import type { Stacks } from '../stacks.js';
import { install, takeIn } from './installer.js';
import { Point } from './point.js';

/** The session's points. They keep their ids through restarts and new adapters. Callers hold the turn. */
export class BreakpointTable extends BreakpointList<Point> {
  /** Whether a point has been taken away since the program resumed, so that a hit of it may be on its way. */
  lostOne = false;
  #waypoint: Point | undefined;
  #lastId = 0;

  constructor(
    private readonly engine: Engine,
    private readonly stacks: Stacks,
  ) {
    super(engine.context);
    engine.on('event', (name, body) => {
      if (name === 'breakpoint') this.#notice(body as Dap.BreakpointEvent['body']);
    });
    engine.on('adapterClosed', () => {
      this.#waypoint = undefined;
      for (const point of this.points.values()) point.handle = undefined;
      this.announcePending();
    });
  }

  /** The points that the adapter has been given, the hidden one too. */
  get active(): Point[] {
    return [...this.points.values(), ...(this.#waypoint ? [this.#waypoint] : [])].filter(
      (one) => one.enabled,
    );
  }

  /** Throws unless the adapter has this kind of point. */
  checkKind(request: BreakpointRequest): void {
    const { engine } = this;
    if (request.watch !== undefined) engine.require('watchpoints');
    if (request.address !== undefined) engine.require('addressBreakpoints');
    if (request.catch === undefined) return;
    engine.require(
      request.catch === 'throw' || request.catch === 'catch' ? 'catchpoints' : 'systemCatchpoints',
    );
    if (!engine.adapter.filters?.[request.catch as 'throw'])
      throw engine.cannot('stop at a catch', 'Catch "throw" instead.');
  }

  async add(dap: AdapterSession, request: BreakpointRequest): Promise<Breakpoint> {
    this.checkRoom();
    const point = new Point(this.#lastId + 1, { ...request, enabled: true });
    await this.#try(dap, point);
    this.#lastId = point.id;
    point.request = request;
    this.points.set(point.id, point);
    if (!point.enabled) await this.#withdraw(point);
    this.announce('created', point);
    return point.describe();
  }

  async change(id: number, change: BreakpointChange): Promise<Breakpoint> {
    const point = this.get(id);
    point.request = changedRequest(point.request, change);
    await this.#withdraw(point);
    this.announce('modified', point);
    return point.describe();
  }

  async delete(id: number): Promise<void> {
    const point = this.get(id);
    this.remove(point);
    await this.#withdraw(point);
  }

  /** Gives the adapter every point, and tells clients of those whose locations have changed. */
  async installAll(dap: AdapterSession): Promise<void> {
    const before = new Map(this.active.map((point) => [point, JSON.stringify(point.describe())]));
    const takesFunctions = dap.can('setFunctionBreakpoints');
    for (const point of this.points.values()) point.path = await this.pathOf(dap, point.request);
    for (const group of new Set<Point['group']>(['catch', ...this.active.map((point) => point.group)])) {
      if (group !== 'function' || takesFunctions) await this.#install(dap, group);
    }
    for (const [point, was] of before) {
      if (!point.waypoint && was !== JSON.stringify(point.describe())) this.announce('modified', point);
    }
  }

  resetHits(): void {
    for (const point of this.points.values()) {
      if (point.hits > 0) this.touched(point);
      point.hits = 0;
    }
  }

  async stopOnceAt(
    dap: AdapterSession,
    location: Location & { pending?: boolean },
    reason: Stop['reason'],
  ): Promise<void> {
    const { function: name, file, line, address, pending } = location;
    const point = new Point(0, { function: name, file, line, address, pending }, reason);
    this.checkKind(point.request);
    await this.#try(dap, point);
    this.#waypoint = point;
  }

  async dropWaypoint(): Promise<void> {
    const point = this.#waypoint;
    this.#waypoint = undefined;
    if (point) await this.#withdraw(point);
  }

  /** Most adapters take only a full path, and only as the debug information spells it. */
  async pathOf(dap: AdapterSession, { file, line }: Location): Promise<string | undefined> {
    const { adapter, target } = dap;
    if (file === undefined) return file;
    if (isAbsolute(file)) return dap.can('sourcePath') ? dap.ask('sourcePath', { file, line }) : file;
    if (adapter.findsFiles) return file;
    const folders = target?.kind === 'launch' ? [dirname(target.program), target.cwd ?? ''] : [];
    const nearby = folders.map((folder) => resolve(folder, file)).find((path) => existsSync(path));
    const program = target?.kind === 'launch' ? [target.program] : [];
    return knownSource([...new Set([...program, ...this.stacks.files])], file) ?? nearby ?? file;
  }

  /** Installs a point that is not in the table yet, and takes it out again if it has no code. */
  async #try(dap: AdapterSession, point: Point): Promise<void> {
    const { request } = point;
    if (request.function !== undefined && !dap.can('setFunctionBreakpoints')) {
      throw this.engine.cannot('break at a function', 'Give "file" and "line".');
    }
    point.path = await this.pathOf(dap, request);
    await this.#install(dap, point.group, point);
    if (point.verified || request.pending) return;
    await this.#install(dap, point.group);
    const why = point.message ? `: ${point.message.replace(/\.?\s*$/, '')}` : '';
    throw new VarwalkError(
      'bad_location',
      `The program has no code at ${describeLocation(request)}${why}. If it is loaded later, set "pending".`,
    );
  }

  /** Brings the adapter's copy of the point's group up to date, after a change that may have removed it. */
  async #withdraw(point: Point): Promise<void> {
    this.lostOne = true;
    if (this.engine.loaded) await this.#install(this.engine.loaded, point.group);
  }

  #install(dap: AdapterSession, group: Point['group'], ...coming: Point[]): Promise<void> {
    return install(dap, group, [...this.active.filter((point) => point.group === group), ...coming]);
  }

  #notice({ reason, breakpoint }: Dap.BreakpointEvent['body']): void {
    if (reason !== 'changed' || breakpoint?.id === undefined || this.engine.loaded?.can('locations')) return;
    for (const point of this.points.values()) {
      if (point.handle !== breakpoint.id) continue;
      takeIn(point, breakpoint);
      this.touched(point);
    }
  }
}
