/** Registers, memory and instructions. */
import { quoted, VarwalkError } from '../../../../models/errors.js';
import type { Handlers, Output } from '../../../../models/interface.js';
import type {
  Instruction,
  machineMethods,
  Register,
} from '../../../../models/interfaces/debugger/machine.js';
import { addressOf } from '../control/stop-records.js';
import type { Engine } from '../engine.js';
import { refusal } from '../gdb/errors.js';
import { GdbError } from '../gdb/mi/connection.js';
import type { MiTuple } from '../gdb/mi/parser.js';
import { at, mi, Options } from '../gdb/mi/quote.js';
import { evaluate } from './inspection.js';
import type { Sources } from './sources.js';

const LONGEST_INSTRUCTION = 16;
const MAX_INSTRUCTIONS = 10_000;
/** How many to show where no function is known. */
const STRAY_INSTRUCTIONS = 100;
/** `-data-disassemble`'s mode for source lines and bytes, in address order. */
const WITH_SOURCE_AND_BYTES = 5;

type Place = Parameters<Engine['place']>[0];

function instructionsOf(results: MiTuple): Instruction[] {
  return results.tuples('asm_insns').flatMap((group) =>
    (group.text('address') ? [group] : group.tuples('line_asm_insn')).map((one) => ({
      address: addressOf(one.text('address')) ?? '0x0',
      text: one.text('inst') ?? '',
      bytes: one.text('opcodes'),
      function: one.text('func-name'),
      offset: one.integer('offset'),
      file: group.text('fullname'),
      line: group.integer('line'),
    })),
  );
}

/** Remembers each register's value at the last two stops at which it was read. */
class RegisterHistory {
  #stop = -1;
  #earlier = new Map<string, string>();
  #latest = new Map<string, string>();

  changed(stop: number, key: string, value: string): boolean {
    if (stop !== this.#stop) [this.#stop, this.#earlier, this.#latest] = [stop, this.#latest, new Map()];
    this.#latest.set(key, value);
    return (this.#earlier.get(key) ?? value) !== value;
  }
}

export function machine(engine: Engine, sources: Sources): Handlers<typeof machineMethods> {
  const { gdb, board, control } = engine;
  const history = new RegisterHistory();

  async function readRegisters(request: Place, group: 'general' | 'all'): Promise<Register[]> {
    const { threadId: thread, frame = 0 } = engine.place(request);
    const { result } = await gdb.ask<Omit<Register, 'changed'>[]>('read_registers', { thread, frame, group });
    return result.map((one) => ({
      ...one,
      changed: history.changed(board.rests, `${engine.runVersion} ${thread} ${frame} ${one.name}`, one.value),
    }));
  }

  async function disassembleFrom(address: string, count: number): Promise<Instruction[]> {
    const { bytes } = await gdb.ask('read_readable', { address, length: (count + 1) * LONGEST_INSTRUCTION });
    if (bytes.length === 0) throw new VarwalkError('bad_memory', `The memory at ${address} cannot be read.`);
    // The last instruction must not run over the end of what can be read.
    const end = BigInt(address) + BigInt(Math.max(1, bytes.length - LONGEST_INSTRUCTION));
    const range = [new Options('-s'), address, new Options('-e'), `0x${end.toString(16)}`];
    const { results } = await gdb.send(
      mi('-data-disassemble', ...range, new Options('--', WITH_SOURCE_AND_BYTES)),
    );
    return instructionsOf(results).slice(0, count);
  }

  async function disassembleAround(address: string): Promise<Output<typeof machineMethods.disassemble>> {
    try {
      const command = mi(
        '-data-disassemble',
        new Options('-a'),
        address,
        new Options('--', WITH_SOURCE_AND_BYTES),
      );
      const all = instructionsOf((await gdb.send(command)).results);
      const index = all.findIndex((one) => BigInt(one.address) >= BigInt(address));
      const start = Math.max(0, Math.min(index - MAX_INSTRUCTIONS / 2, all.length - MAX_INSTRUCTIONS));
      return {
        items: all.slice(start, start + MAX_INSTRUCTIONS),
        truncated: all.length > MAX_INSTRUCTIONS || undefined,
      };
    } catch (error) {
      if (!(error instanceof GdbError)) throw error;
      return { items: await disassembleFrom(address, STRAY_INSTRUCTIONS) };
    }
  }

  async function programCounter(request: Place): Promise<string> {
    if (!board.status.stop) {
      throw new VarwalkError(
        'wrong_state',
        `The session is ${board.status.state}, so there is no frame. Give an "address".`,
      );
    }
    const { results } = await gdb.send(mi('-stack-info-frame', at(engine.place(request))));
    return addressOf(results.tuple('frame')?.text('addr')) ?? '0x0';
  }

  return {
    listRegisters: async (request) => ({
      items: await readRegisters(request, request.all ? 'all' : 'general'),
    }),

    writeRegister: async (request) => {
      engine.requireLiveProcess();
      const read = async (): Promise<Register> => {
        const found = (await readRegisters(request, 'all')).find(({ name }) => name === request.register);
        if (found) return found;
        throw new VarwalkError(
          'register_not_found',
          `There is no register ${quoted(request.register)}. GET S/registers lists them.`,
        );
      };
      await read();
      await evaluate(engine, { ...request, expression: `$${request.register} = (${request.value})` });
      engine.valuesChanged();
      await control.refresh();
      return read();
    },

    readMemory: async ({ address, length }) => {
      const { bytes } = await gdb.ask('read_readable', { address, length });
      if (bytes.length === 0) {
        throw new VarwalkError(
          'bad_memory',
          `The memory at ${address} cannot be read: nothing is mapped there.`,
        );
      }
      return { address, data: bytes.toString('base64'), unreadable: length - bytes.length };
    },

    writeMemory: async ({ address, data }) => {
      engine.requireLiveProcess();
      await gdb
        .ask('write_bytes', { address, data: Buffer.from(data, 'base64').toString('base64') })
        .catch(refusal('bad_memory', (said) => `Cannot write at ${address}: ${said}`))
        .finally(() => engine.valuesChanged());
    },

    disassemble: async (request) => {
      const address = request.address ?? (await programCounter(request));
      const listing = request.count
        ? { items: await disassembleFrom(address, request.count) }
        : await disassembleAround(address);
      const { items } = listing;
      const texts = new Map<string, string[]>();
      for (const [index, one] of items.entries()) {
        const before = items[index - 1];
        if (!one.file || !one.line || (before?.file === one.file && before.line === one.line)) continue;
        if (!texts.has(one.file)) texts.set(one.file, await sources.linesOf(one.file));
        one.source = texts.get(one.file)?.[one.line - 1];
      }
      return listing;
    },
  };
}
