import { quoted, VarwalkError } from '../../../../models/errors.js';
import type { BreakpointRequest } from '../../../../models/interfaces/debugger/breakpoints.js';
import { isPassive } from '../../../debuggers/hit-actions.js';
import { describeLocation, type Location } from '../../../debuggers/location.js';
import { nameOnDisk } from '../../../debuggers/source-file.js';
import type { Engine } from '../engine.js';
import { refusal } from '../gdb/errors.js';
import { hardwareWatchpointsWork } from '../gdb/installation.js';
import { MiTuple } from '../gdb/mi/parser.js';
import { at, cli, mi, Options } from '../gdb/mi/quote.js';
import { conditionFor } from '../values/lookups.js';
import { GUARD_FUNCTION, HIT_FUNCTION, locationsOf, type Point } from './point.js';

const SOFTWARE_WATCH =
  'This is a software watchpoint: the program runs far slower, and only the current thread is watched closely.';

const NO_ROOM =
  "It does not fit the processor's watchpoint registers (four of 8 bytes on x86). Watch less, or delete another watchpoint.";

function locationArguments({ function: name, file, line, address }: Location): (string | Buffer | Options)[] {
  if (address !== undefined) return [`*${address}`];
  const source = file === undefined ? [] : [new Options('--source'), nameOnDisk(file)];
  return name === undefined
    ? [...source, new Options('--line', line)]
    : [...source, new Options('--function'), name];
}

/** Makes GDB's copy of a point, and keeps its settings in step. */
export class Installer {
  /** True while a CLI command of ours is making a point, so that its notice is not taken for the console's. */
  creating = false;

  constructor(private readonly engine: Engine) {}

  /** Gives GDB's number for it. It is disabled or the program is still, so it can be configured unseen. */
  async create(point: Point, pending: boolean): Promise<number> {
    const { request, kind } = point;
    if (kind === 'breakpoint') return this.#insertPoint(point, pending);
    const number = await (kind === 'watchpoint' ? this.#watch(point) : this.#catch(point));
    if (request.temporary) await this.engine.gdb.send(cli(`enable delete ${number}`));
    return number;
  }

  async insert(where: Location | string, ...flags: (Options | string | undefined)[]): Promise<MiTuple> {
    const { gdb, inferiors, control } = this.engine;
    if (typeof where === 'string') {
      return (
        (await gdb.send(mi('-break-insert', ...flags, new Options('--'), where))).results.tuple('bkpt') ??
        new MiTuple()
      );
    }
    if (where.address !== undefined && inferiors.pids.length > 0 && !control.moving) {
      // GDB would accept it, and then refuse every resume.
      const { bytes } = await gdb.ask('read_readable', { address: where.address, length: 1 });
      if (bytes.length === 0) throw new VarwalkError('bad_location', `There is no code at ${where.address}.`);
    }
    const remedy =
      'Check the name, and that the program was built with -g; for a shared library that is not loaded yet (none is before "run"), add "pending": true.';
    const { results } = await gdb
      .send(mi('-break-insert', ...flags, ...locationArguments(where)))
      .catch(refusal('bad_location', (said) => `Cannot find ${describeLocation(where)}: ${said} ${remedy}`));
    return results.tuple('bkpt') ?? new MiTuple();
  }

  /** Gives GDB these settings, and reads the point back. If the condition is refused, nothing has changed. */
  async configure(point: Point, created: number, request: BreakpointRequest): Promise<void> {
    const { gdb } = this.engine;
    const { ignoreCount = 0, enabled = true } = request;
    const condition = request.condition && (await this.#conditionFor(point, created, request.condition));
    const passive = isPassive(request);
    const before = await this.#guard(point, request);
    const after = passive && `${HIT_FUNCTION}(${point.id})`;
    const whole =
      before || after
        ? [before, condition && `(${condition})`, after].filter(Boolean).join(' && ')
        : condition;
    const edited = point.number !== undefined;
    const number = whole || edited ? await this.#setCondition(point, created, whole || undefined) : created;
    if (ignoreCount > 0 || edited) await gdb.send(mi('-break-after', number, passive ? 0 : ignoreCount));
    point.request = request;
    point.number = number;
    await gdb.send(mi(enabled ? '-break-enable' : '-break-disable', number));
    // A temporary one may have been hit and deleted already.
    const record = await this.read(number);
    if (record) point.update(record);
    if (point.hardware === false) point.warnings = [SOFTWARE_WATCH];
  }

  /** Lets GDB use hardware watchpoints if they are known to fire here. Tells whether it may. */
  async chooseWatchpointKind(): Promise<boolean> {
    const { gdb, board, context } = this.engine;
    const hardware = await hardwareWatchpointsWork(context.settings.gdb);
    // What holds for this machine says nothing of another.
    const elsewhere = !/^(localhost|127\.[\d.]+|\[::1\]|):/.test(board.status.target?.address ?? ':');
    await gdb.send(cli(`set can-use-hw-watchpoints ${Number(hardware || elsewhere)}`));
    return hardware || elsewhere;
  }

  /** The call that goes before the point's own condition, if it needs one. */
  async #guard(point: Point, request: BreakpointRequest): Promise<string | undefined> {
    const checks = {
      exception_type: point.catchesExceptions ? request.name : undefined,
      read_only: request.readOnlyCondition ? request.condition : undefined,
    };
    if (!checks.exception_type && !checks.read_only) return undefined;
    const { result: guard } = await this.engine.gdb.ask<number>('make_guard', checks);
    return `${GUARD_FUNCTION}(${guard})`;
  }

  async #conditionFor(point: Point, number: number, condition: string): Promise<string> {
    const record = await this.read(number);
    const addresses = record ? locationsOf(record).flatMap(({ address }) => address ?? []) : [];
    const parse = async (text: string): Promise<unknown> =>
      record?.text('pending') ?? this.engine.gdb.send(mi('-break-condition', number, text));
    return conditionFor(this.engine, point.id, condition, addresses, parse);
  }

  async read(number: number): Promise<MiTuple | undefined> {
    const { results } = await this.engine.gdb.send(mi('-break-info', number));
    return results.tuple('BreakpointTable')?.tuples('body')[0];
  }

  /** Gives its number afterwards. GDB stops waiting for a pending one whose condition is set, so that is made anew. */
  async #setCondition(point: Point, number: number, condition: string | undefined): Promise<number> {
    const { gdb } = this.engine;
    if (point.kind === 'breakpoint' && (await this.read(number))?.text('pending') !== undefined) {
      const again = await this.#insertPoint(point, true, condition);
      await gdb.send(mi('-break-delete', number));
      return again;
    }
    await gdb
      .send(mi('-break-condition', number, condition))
      .catch(refusal('bad_expression', (said) => `The condition cannot be used there: ${said}`));
    return number;
  }

  async #insertPoint({ request, linespec }: Point, pending: boolean, condition?: string): Promise<number> {
    const flags = new Options(
      '-d',
      pending && '-f',
      request.temporary && '-t',
      condition !== undefined && '-c',
    );
    return (await this.insert(linespec ?? request, flags, condition)).integer('number') ?? 0;
  }

  async #watch(point: Point): Promise<number> {
    const { watch = '', access = 'write' } = point.request;
    const hardware = await this.chooseWatchpointKind();
    if (!hardware && access !== 'write') {
      throw new VarwalkError(
        'unsupported',
        `A ${access} watchpoint needs hardware watchpoints, and on this machine they never fire. Watch for "write", which works in software.`,
      );
    }
    if (hardware && this.engine.board.status.target?.kind === 'remote') {
      point.warnings = [
        'Hardware watchpoints could not be tried on the remote machine. On some virtual machines they never fire.',
      ];
    }
    const flags = new Options(access === 'read' && '-r', access === 'access' && '-a', '--');
    const { gdb } = this.engine;
    const { results } = await gdb
      .send(mi('-break-watch', at(this.engine.place(point.request)), flags, watch))
      .catch(
        refusal(
          'bad_expression',
          (said) =>
            `Cannot watch ${quoted(watch)}: ${said}${/be implemented/.test(said) ? ` ${NO_ROOM}` : ''}`,
        ),
      );
    const number =
      (results.tuple('wpt') ?? results.tuple('hw-rwpt') ?? results.tuple('hw-awpt'))?.integer('number') ?? 0;
    if (hardware && !(await gdb.ask<boolean>('watchpoint_fits', { number })).result) {
      await gdb.send(mi('-break-delete', number));
      throw new VarwalkError('limit_reached', `Cannot watch ${quoted(watch)}. ${NO_ROOM}`);
    }
    return number;
  }

  async #catch(point: Point): Promise<number> {
    const { catch: event, name } = point.request;
    if (event === undefined)
      throw new VarwalkError('unsupported', 'This kind of catchpoint cannot be made again.');
    if (point.catchesExceptions && name && !(await this.engine.gdb.ask('is_known_type', { name })).result) {
      point.warnings = [
        `The debug information has no type ${quoted(name)} so far. Check its spelling, and give its namespace.`,
      ];
    }
    this.creating = true;
    try {
      const { output } = await this.engine.gdb
        .send(cli(`catch ${event} ${point.catchesExceptions ? '' : (name ?? '')}`))
        .catch(refusal('bad_location', (said) => `Cannot catch ${name ?? event}: ${said}`));
      return Number(/Catchpoint (\d+)/.exec(output)?.[1]);
    } finally {
      this.creating = false;
    }
  }
}
