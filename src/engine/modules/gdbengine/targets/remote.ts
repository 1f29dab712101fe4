/** Gets GDB to a program behind gdbserver or another stub. */
import { messageOf, VarwalkError } from '../../../../models/errors.js';
import type { Engine } from '../engine.js';
import { refusal, sentence } from '../gdb/errors.js';
import { cli, cliWord, mi } from '../gdb/mi/quote.js';
import type { Arrival } from './arrival.js';
import type { TargetOf } from './checks.js';
import { reachStub } from './remote-stub.js';

function warningsFor({ remoteProgram, args, pid }: TargetOf<'remote'>, started: boolean): string[] {
  if (!started && (remoteProgram ?? args ?? pid) !== undefined)
    return ['The stub has a program already, so "remoteProgram", "args" and "pid" were not used.'];
  return args?.some((word) => word.includes("'"))
    ? ["Some versions of gdbserver, 13 among them, put a backslash before each ' in an argument."]
    : [];
}

export class Remote {
  /** It is a gdbserver with --multi, which outlives its programs and starts them on request. */
  multi = false;

  constructor(private readonly engine: Engine) {}

  /** In the protocol's non-stop mode a program can be stopped with no signal, so that is used if it can be. */
  async connect(target: TargetOf<'remote'>): Promise<Arrival> {
    const { engine } = this;
    const { address } = target;
    const { signal } = engine.context;
    const failed = (said: string): string => `Cannot debug at ${address}: ${said}`;
    const unreached = (said: string): string =>
      `${failed(said)} Check that gdbserver is listening there, and that no other debugger is connected to it.`;
    const stub = await reachStub(address, signal).catch((error) => {
      signal.throwIfAborted();
      throw new VarwalkError('remote_failed', unreached(sentence(messageOf(error))));
    });
    try {
      await engine.inferiors.setNonStop(stub.nonStop);
      await engine.sendSlow(
        cli(`target ${stub.idle ? 'extended-remote' : 'remote'} tcp:127.0.0.1:${stub.port}`),
      );
    } catch (error) {
      stub.close();
      refusal('remote_failed', unreached)(error);
    }
    this.multi = stub.idle;
    if (stub.idle) await this.#start(target).catch(refusal('remote_failed', failed));
    return { cause: { reason: 'attach' }, details: { address }, warnings: warningsFor(target, stub.idle) };
  }

  /** Any other stub's connection ends with its program. */
  async disconnect(): Promise<void> {
    if (this.multi) await this.engine.gdb.send(cli('disconnect')).catch(() => {});
    this.multi = false;
  }

  /** A program is left at its first instruction, as gdbserver leaves one that it is started with. */
  async #start({
    address,
    program,
    remoteProgram = program,
    args = [],
    pid,
  }: TargetOf<'remote'>): Promise<void> {
    const { engine } = this;
    if (pid !== undefined) {
      await engine.sendSlow(mi('-target-attach', pid));
      return;
    }
    if (remoteProgram === undefined) {
      throw new VarwalkError(
        'remote_failed',
        `The gdbserver at ${address} has no program yet. Give "program" or "remoteProgram" to start one, or "pid" to attach.`,
      );
    }
    await engine.gdb.send(cli(`set remote exec-file ${remoteProgram}`));
    await engine.gdb.send(cli(`set args ${args.map(cliWord).join(' ')}`));
    await engine.sendSlow(cli('starti &'));
  }
}
