/** The value reader on bytes alone, with no debugger. */
import type { DebugInfo, Target } from '../../../src/engine/values/debug-info.js';
import type { Item } from '../../../src/engine/values/item.js';
import type { Form } from '../../../src/engine/values/layouts/spec.js';
import { Layouts } from '../../../src/engine/values/layouts/table.js';
import { CachePool } from '../../../src/engine/values/memory/cache-pool.js';
import { Memory } from '../../../src/engine/values/memory/memory.js';
import { locate, type MemorySource } from '../../../src/engine/values/memory/source.js';
import { Reader } from '../../../src/engine/values/reader.js';
import type { TypeInfo } from '../../../src/engine/values/type-info.js';

/** A source that has these bytes from `start` on, and counts its reads. */
export function sourceOf(start: number, bytes: Buffer, remote = false): MemorySource & { reads: number } {
  const extent = { start, end: start + bytes.length, has: true };
  return {
    remote,
    reads: 0,
    coverageAt(address) {
      const place = locate([extent], address);
      return 'gap' in place ? place.gap : extent;
    },
    read(from, size, allocate) {
      this.reads++;
      const copy = () => {
        const into = allocate(size);
        into.set(bytes.subarray(Number(from) - start, Number(from) - start + size));
        return into;
      };
      return remote ? Promise.resolve().then(copy) : copy();
    },
  };
}

export async function memoryOf(sources: MemorySource[], pool = new CachePool(2 ** 26), inUse = () => true) {
  const memory = new Memory(Promise.resolve(sources), pool, inUse);
  await memory.ready;
  return memory;
}

/** The value of the last of these types at an address. The types refer to each other by position. */
export async function decodeAt(
  memory: Memory,
  address: number,
  types: readonly (readonly [size: number, form: Form])[],
  target: Target = { pointerSize: 8, little: true },
): Promise<Item> {
  const layouts = new Layouts();
  layouts.add(types.map(([size, form], id) => ({ ...form, id, size, name: `${id}`, identity: `${id}` })));
  const options = { threadId: 1, frame: 0, raw: false, allowCalls: false, writable: false, deadline: 0 };
  const budgets = { maxString: 2 ** 24, childLimit: 2 ** 24 };
  const reader = new Reader({} as DebugInfo, {} as TypeInfo, layouts, memory, target, {
    ...options,
    ...budgets,
  });
  return reader.read(layouts.get(types.length - 1), 'v', 0, address);
}
