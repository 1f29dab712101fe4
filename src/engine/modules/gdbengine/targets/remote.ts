/** Gets GDB to a program behind gdbserver or another stub. */
import { messageOf, VarwalkError } from '../../../../models/errors.js';
import type { Cause } from '../control/stop-records.js';
import type { Engine } from '../engine.js';
import { refusal, sentence } from '../gdb/errors.js';
import { cli } from '../gdb/mi/quote.js';
import type { TargetOf } from './checks.js';
import { reachStub } from './remote-stub.js';

/** In the protocol's non-stop mode a program can be stopped with no signal, so that is used if it can be. */
export async function connect(engine: Engine, { address }: TargetOf<'remote'>): Promise<Cause> {
  const { signal } = engine.context;
  const detail = (said: string): string =>
    `Cannot debug at ${address}: ${said} Check that gdbserver is listening there, and that no other debugger is connected to it.`;
  const stub = await reachStub(address, signal).catch((error) => {
    signal.throwIfAborted();
    throw new VarwalkError('remote_failed', detail(sentence(messageOf(error))));
  });
  try {
    await engine.inferiors.setNonStop(stub.nonStop);
    await engine.sendSlow(cli(`target remote tcp:127.0.0.1:${stub.port}`));
  } catch (error) {
    stub.close();
    refusal('remote_failed', detail)(error);
  }
  return { reason: 'attach' };
}
