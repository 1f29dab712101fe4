/** Registers, memory and instructions. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { quoted, VarwalkError } from '../../../models/errors.js';
import type { Handlers } from '../../../models/interface.js';
import type { Instruction, machineMethods, Register } from '../../../models/interfaces/debugger/machine.js';
import type { AdapterSession } from './adapter-session.js';
import type { Engine } from './engine.js';
import { EVALUATE_MS } from './expressions.js';
import { refusedAs } from './protocol/connection.js';
import type { RunControl } from './run-control.js';
import type { Sources } from './sources.js';
import { addressOf, type Place, type Stacks } from './stacks.js';

/** How many instructions are shown where the function's extent is not known. */
const STRAY_INSTRUCTIONS = 64;

async function instructionsOf(
  listed: Dap.DisassembledInstruction[],
  sources: Sources,
): Promise<Instruction[]> {
  const items: Instruction[] = [];
  const texts = new Map<string, string[]>();
  let file: string | undefined;
  for (const { instruction: text, instructionBytes: bytes, symbol, location, line, ...rest } of listed) {
    const address = addressOf(rest.address);
    if (address === undefined) continue;
    // DAP leaves out a file that is the same as the last.
    file = location?.path ?? file;
    const item: Instruction = { address, text, bytes, function: symbol, ...(line && file && { file, line }) };
    if (line && file && (items.at(-1)?.file !== file || items.at(-1)?.line !== line)) {
      if (!texts.has(file)) texts.set(file, await sources.linesOf(file));
      item.source = texts.get(file)?.[line - 1];
    }
    items.push({ ...item, offset: (rest as Pick<Instruction, 'offset'>).offset });
  }
  return items;
}

export function machine(
  engine: Engine,
  stacks: Stacks,
  control: RunControl,
  sources: Sources,
  withTarget: (what: string) => Promise<AdapterSession>,
): Handlers<typeof machineMethods> {
  /** Values by thread, frame and name: at this stop, and at the last one at which any were read. */
  let seen = { stop: 0, now: new Map<string, string>(), before: new Map<string, string>() };

  async function readRegisters(place: Place, all: boolean): Promise<Register[]> {
    const { dap, count } = engine;
    const { id: frameId } = await stacks.find(dap, place);
    if (seen.stop !== count.stop) seen = { stop: count.stop, now: new Map(), before: seen.now };
    return (await dap.ask('registers', { frameId, all })).map((register) => {
      const key = `${frameId} ${register.name}`;
      seen.now.set(key, register.value);
      return { ...register, changed: (seen.before.get(key) ?? register.value) !== register.value };
    });
  }

  async function programCounter(dap: AdapterSession, place: Place): Promise<string> {
    const { state } = engine.board.status;
    if (state === 'stopped') return (await stacks.find(dap, place)).instructionPointerReference ?? '0x0';
    throw new VarwalkError(
      'wrong_state',
      `The session is ${state}, so there is no frame. Give an "address".`,
    );
  }

  return {
    listRegisters: async (request) => ({ items: await readRegisters(request, request.all ?? false) }),

    writeRegister: ({ register: name, value, ...place }) =>
      engine.inTurn('writeRegister', ['stopped'], async () => {
        const { dap } = engine;
        const read = async (): Promise<Register> => {
          const found = (await readRegisters(place, true)).find((register) => register.name === name);
          if (found) return found;
          throw new VarwalkError(
            'register_not_found',
            `The processor has no ${quoted(name)}. GET S/registers lists them.`,
          );
        };
        await read();
        const frameId = await stacks.frameId(dap, place);
        await dap
          .ask('writeRegister', { frameId, name, value, timeoutMs: EVALUATE_MS })
          .catch(refusedAs('bad_expression', (said) => `Cannot set ${name} to ${quoted(value)}: ${said}`));
        engine.valuesChanged();
        await control.refresh(dap);
        return read();
      }),

    readMemory: async ({ address, length }) => {
      const unreadable = (said: string): string => `The memory at ${address} cannot be read: ${said}`;
      const { data = '' } = await engine.dap
        .request('readMemory', { memoryReference: address, count: length })
        .catch(refusedAs('bad_memory', unreadable));
      if (data === '') throw new VarwalkError('bad_memory', unreadable('nothing is mapped there.'));
      return { address, data, unreadable: length - Buffer.byteLength(data, 'base64') };
    },

    writeMemory: ({ address, data }) =>
      engine.inTurn('writeMemory', ['stopped'], async () => {
        await engine.dap
          .request('writeMemory', {
            memoryReference: address,
            data: Buffer.from(data, 'base64').toString('base64'),
          })
          .catch(refusedAs('bad_memory', (said) => `Cannot write at ${address}: ${said}`))
          .finally(() => engine.valuesChanged());
      }),

    disassemble: async (request) => {
      const dap = await withTarget('disassemble');
      const address = request.address ?? (await programCounter(dap, request));
      const extent = !request.count && dap.can('extent') ? await dap.ask('extent', { address }) : null;
      const { instructions } = await dap
        .request('disassemble', {
          memoryReference: extent?.start ?? address,
          instructionCount: request.count ?? extent?.count ?? STRAY_INSTRUCTIONS,
          resolveSymbols: true,
        })
        .catch(refusedAs('bad_memory', (said) => `Cannot disassemble at ${address}: ${said}`));
      return { items: await instructionsOf(instructions, sources) };
    },
  };
}
