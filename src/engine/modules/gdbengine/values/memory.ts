/** The program's memory, as GDB gives it. */
import { toWord } from '../../../values/memory/addresses.js';
import { Block } from '../../../values/memory/block.js';
import { type DebuggerMemory, Memory } from '../../../values/memory/memory.js';
import { asFault } from './debug-info.js';
import type { ValueHost } from './host.js';

/** `thread` is any thread of the process. */
export function openMemory(agent: ValueHost['agent'], thread: number, localPid: number | undefined): Memory {
  const source: DebuggerMemory = {
    async readExactly(address, size) {
      return (await agent.ask('read_exactly', { thread, address: `${address}`, size }).catch(asFault)).bytes;
    },
    async readAround(address, size, window) {
      const { result, bytes } = await agent
        .ask<string>('read_around', { thread, address: `${address}`, size, window })
        .catch(asFault);
      return new Block(toWord(BigInt(result)), bytes);
    },
  };
  return new Memory(source, localPid);
}
