import { quoted, VarwalkError } from '../../../models/errors.js';
import type { BreakpointRequest } from '../../../models/interfaces/debugger/breakpoints.js';
import { describeLocation, type Location } from '../../debuggers/location.js';
import { hardwareWatchpointsWork } from '../installation.js';
import { MiTuple } from '../mi/parser.js';
import { at, cli, mi, Options } from '../mi/quote.js';
import type { Parts } from '../parts.js';
import { refusal } from '../refusals.js';
import { HIT_FUNCTION, isPassive, type Point } from './point.js';

const SOFTWARE_WATCH =
  'This is a software watchpoint: the program runs far slower, and only the current thread is watched closely.';

function locationArguments({ function: name, file, line, address }: Location): (string | number | Options)[] {
  if (address !== undefined) return [`*${address}`];
  const source = file === undefined ? [] : [new Options('--source'), file];
  return name === undefined
    ? [...source, new Options('--line', line)]
    : [...source, new Options('--function'), name];
}

/** Makes GDB's copy of a point, and keeps its settings in step. */
export class Installer {
  /** True while a CLI command of ours is making a point, so that its notice is not taken for the console's. */
  creating = false;

  constructor(private readonly parts: Parts) {}

  /** Gives GDB's number for it. It is disabled or the program is still, so it can be configured unseen. */
  async create(point: Point, pending: boolean): Promise<number> {
    const { request, kind, linespec } = point;
    if (kind === 'breakpoint') {
      const flags = new Options('-d', pending && '-f', request.temporary && '-t');
      return (await this.insert(linespec ?? request, flags)).integer('number') ?? 0;
    }
    const number = await (kind === 'watchpoint' ? this.#watch(point) : this.#catch(request));
    if (request.temporary) await this.parts.gdb.send(cli(`enable delete ${number}`));
    return number;
  }

  async insert(where: Location | string, flags: Options): Promise<MiTuple> {
    const { gdb, inferiors, control } = this.parts;
    if (typeof where === 'string') {
      return (
        (await gdb.send(mi('-break-insert', flags, new Options('--'), where))).results.tuple('bkpt') ??
        new MiTuple()
      );
    }
    if (where.address !== undefined && inferiors.pids.length > 0 && !control.moving) {
      // GDB would accept it, and then refuse every resume.
      const { bytes } = await gdb.ask('read_readable', { address: where.address, length: 1 });
      if (bytes.length === 0) throw new VarwalkError('bad_location', `There is no code at ${where.address}.`);
    }
    const remedy =
      'Check the name, and that the program was built with -g; for a library that is loaded later, add "pending": true.';
    const { results } = await gdb
      .send(mi('-break-insert', flags, ...locationArguments(where)))
      .catch(refusal('bad_location', (said) => `Cannot find ${describeLocation(where)}: ${said} ${remedy}`));
    return results.tuple('bkpt') ?? new MiTuple();
  }

  /** Gives GDB these settings, and reads the point back. If the condition is refused, nothing has changed. */
  async configure(point: Point, number: number, request: BreakpointRequest): Promise<void> {
    const { gdb } = this.parts;
    const { condition, ignoreCount = 0, enabled = true } = request;
    const passive = isPassive(request);
    const report = `${HIT_FUNCTION}(${point.id})`;
    const whole = passive ? (condition ? `(${condition}) && ${report}` : report) : condition;
    if (whole || point.number !== undefined) {
      await gdb
        .send(mi('-break-condition', number, whole || undefined))
        .catch(
          refusal(
            'bad_expression',
            (said) => `The condition ${quoted(condition ?? '')} cannot be used there: ${said}`,
          ),
        );
    }
    if (ignoreCount > 0 || point.number !== undefined)
      await gdb.send(mi('-break-after', number, passive ? 0 : ignoreCount));
    await gdb.send(mi(enabled ? '-break-enable' : '-break-disable', number));
    point.request = request;
    point.number = number;
    const { results } = await gdb.send(mi('-break-info', number));
    // A temporary one may have been hit and deleted already.
    const record = results.tuple('BreakpointTable')?.tuples('body')[0];
    if (record) point.update(record);
    if (point.hardware === false) point.warnings = [SOFTWARE_WATCH];
  }

  /** Lets GDB use hardware watchpoints if they are known to fire here. Tells whether it may. */
  async chooseWatchpointKind(): Promise<boolean> {
    const { gdb, board, context } = this.parts;
    const hardware = await hardwareWatchpointsWork(context.settings.gdb);
    // What holds for this machine says nothing of another.
    const elsewhere = !/^(localhost|127\.[\d.]+|\[::1\]|):/.test(board.status.target?.address ?? ':');
    await gdb.send(cli(`set can-use-hw-watchpoints ${Number(hardware || elsewhere)}`));
    return hardware || elsewhere;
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
    if (hardware && this.parts.board.status.target?.kind === 'remote') {
      point.warnings = [
        'Hardware watchpoints could not be tried on the remote machine. On some virtual machines they never fire.',
      ];
    }
    const flags = new Options(access === 'read' && '-r', access === 'access' && '-a', '--');
    const { results } = await this.parts.gdb
      .send(mi('-break-watch', at(this.parts.place(point.request)), flags, watch))
      .catch(refusal('bad_expression', (said) => `Cannot watch ${quoted(watch)}: ${said}`));
    return (
      (results.tuple('wpt') ?? results.tuple('hw-rwpt') ?? results.tuple('hw-awpt'))?.integer('number') ?? 0
    );
  }

  async #catch({ catch: event, name }: BreakpointRequest): Promise<number> {
    if (event === undefined)
      throw new VarwalkError('unsupported', 'This kind of catchpoint cannot be made again.');
    this.creating = true;
    try {
      const { output } = await this.parts.gdb
        .send(cli(`catch ${event} ${name ?? ''}`))
        .catch(refusal('bad_location', (said) => `Cannot catch ${name ?? event}: ${said}`));
      return Number(/Catchpoint (\d+)/.exec(output)?.[1]);
    } finally {
      this.creating = false;
    }
  }
}
