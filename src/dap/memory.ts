/** Memory, as bytes and as instructions. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { isVarwalkError, quoted, VarwalkError } from '../models/errors.js';
import { type Instruction, MAX_MEMORY_BYTES } from '../models/interfaces/debugger/machine.js';
import type { Debuggee } from './debuggee.js';
import type { Call, Handlers } from './protocol/requests.js';

const MAX_INSTRUCTIONS = 10_000;
const PAGE_BYTES = 4096n;
/** How far below a function to look for the one before it, across the padding between them. */
const GAPS = [1n, 16n, 64n];

function hex(address: bigint): string {
  return `0x${BigInt.asUintN(64, address).toString(16)}`;
}

export function addressOf(reference: string, offset = 0): string {
  if (/^(0x[0-9a-f]+|\d+)$/i.test(reference) && Number.isInteger(offset))
    return hex(BigInt(reference) + BigInt(offset));
  throw new VarwalkError(
    'invalid_request',
    `${quoted(String(reference))} is not an address such as "0x7ffe1234".`,
  );
}

function unreadableGives<T>(result: T): (error: unknown) => T {
  return (error) => {
    if (isVarwalkError(error, 'bad_memory')) return result;
    throw error;
  };
}

async function disassemble(
  { session }: Debuggee,
  address: bigint,
  count: number | undefined,
  call: Call,
): Promise<Instruction[]> {
  const listed = session.debugger.disassemble({ address: hex(address), count }, call);
  return (await listed.catch(unreadableGives({ items: [] }))).items;
}

/** Instructions cannot be decoded backwards, so this goes by whole functions. It may find fewer than `count`. */
async function before(
  debuggee: Debuggee,
  address: bigint,
  count: number,
  call: Call,
): Promise<Instruction[]> {
  let found: Instruction[] = [];
  for (let gap = 0; found.length < count && gap < GAPS.length; ) {
    const start = found[0] ? BigInt(found[0].address) : address;
    const around = await disassemble(debuggee, start - (GAPS[gap] as bigint), undefined, call);
    const earlier = around[0]?.function ? around.filter((one) => BigInt(one.address) < start) : [];
    found = [...earlier, ...found];
    gap = earlier.length > 0 ? 0 : gap + 1;
  }
  return found.slice(Math.max(0, found.length - count));
}

function instructionOf({ sources }: Debuggee, one: Instruction): Dap.DisassembledInstruction {
  const { address, text, bytes, file, line } = one;
  const at = file && line && { location: sources.editorSource(file), line: sources.editorLine(line) };
  return { address, instruction: text, instructionBytes: bytes, symbol: one.function, ...at };
}

/** DAP wants as many instructions as were asked for, even where there is no code. */
function fillers(first: bigint, count: number): Dap.DisassembledInstruction[] {
  return Array.from({ length: count }, (_, index) => ({
    address: hex(first + BigInt(index)),
    instruction: '??',
    presentationHint: 'invalid',
  }));
}

export function memory(
  current: () => Debuggee,
): Pick<Handlers, 'readMemory' | 'writeMemory' | 'disassemble'> {
  return {
    async readMemory({ memoryReference, offset, count }, call) {
      const address = addressOf(memoryReference, offset);
      if (count === 0) return { address, data: '' };
      const length = Math.min(count, MAX_MEMORY_BYTES);
      const { data, unreadable } = await current()
        .session.debugger.readMemory({ address, length }, call)
        .catch(unreadableGives({ data: '', unreadable: length }));
      // The next page may be readable again.
      const toNextPage = PAGE_BYTES - ((BigInt(address) + BigInt(length - unreadable)) % PAGE_BYTES);
      return { address, data, unreadableBytes: Math.min(unreadable, Number(toNextPage)) || undefined };
    },

    async writeMemory({ memoryReference, offset, data }, call) {
      await current().session.debugger.writeMemory(
        { address: addressOf(memoryReference, offset), data },
        call,
      );
      return { bytesWritten: Buffer.byteLength(data, 'base64') };
    },

    async disassemble({ memoryReference, offset, instructionOffset: first = 0, instructionCount }, call) {
      const debuggee = current();
      const address = BigInt(addressOf(memoryReference, offset));
      const [back, ahead] = [Math.max(0, -first), Math.max(0, first + instructionCount)];
      if (back > MAX_INSTRUCTIONS || ahead > MAX_INSTRUCTIONS) {
        throw new VarwalkError(
          'over_limit',
          `Ask for at most ${MAX_INSTRUCTIONS} instructions on each side of an address.`,
        );
      }
      const earlier = await before(debuggee, address, back, call);
      const later = ahead > 0 ? await disassemble(debuggee, address, ahead, call) : [];
      const missing = back - earlier.length;
      const last = later.at(-1);
      const all = [
        ...fillers(BigInt(earlier[0]?.address ?? address) - BigInt(missing), missing),
        ...[...earlier, ...later].map((one) => instructionOf(debuggee, one)),
        ...fillers(last ? BigInt(last.address) + 1n : address, ahead - later.length),
      ];
      return { instructions: all.slice(Math.max(0, first)).slice(0, instructionCount) };
    },
  };
}
