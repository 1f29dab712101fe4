import { useSignal } from '@preact/signals';
import { ChevronDown, ChevronUp } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { fromBase64, toBase64 } from '../../client/index.js';
import { attempt } from '../state/notices.js';
import { subjectNamed } from '../state/variables.js';
import { useWorkbench, type Workbench } from '../state/workbench.js';
import { hex } from '../variables/format.js';
import { CodeInput } from '../widgets/code-input.js';
import { IconButton } from '../widgets/icon-button.js';
import { Empty, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';

interface Page {
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

const ROW_BYTES = 16;
const PAGE_BYTES = 512;

export function MemoryPanel(): VNode {
  const bench = useWorkbench();
  const { memoryAddress } = bench;
  const focus = bench.stack.focus.value;
  const place = memoryAddress.value;
  const chosen = useSignal(0);
  const last = useRef<Page | undefined>(undefined);

  const read = async (signal: AbortSignal): Promise<Page & { before?: Uint8Array }> => {
    const address = await addressOf(bench, place, signal);
    const { data } = await bench.debugger.readMemory(
      { address: hex(address), length: PAGE_BYTES },
      { signal },
    );
    const before = last.current?.address === address ? last.current.bytes : undefined;
    last.current = { address, bytes: fromBase64(data) };
    return { ...last.current, before };
  };
  const { value: page, error } = useAnswer(focus && place !== '' && read, [focus, place]);
  const move = (bytes: number) => (): void => {
    memoryAddress.value = hex(BigInt.asUintN(64, (page?.address ?? 0n) + BigInt(bytes)));
  };
  const write = async (address: bigint, text: string): Promise<void> => {
    const digits = text.replace(/\s+/g, '');
    if (!/^([0-9a-f]{2})+$/i.test(digits))
      throw new Error('Give each byte as two hexadecimal digits: 2a 00 ff.');
    const bytes = Uint8Array.from(digits.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
    await bench.debugger.writeMemory({ address: hex(address), data: toBase64(bytes) });
  };

  const isShown = page && place && !error && bench.stack.frame.value;
  const target = (page?.address ?? 0n) + BigInt(chosen.value);
  const choose = {
    onClick: (event: MouseEvent): void => {
      chosen.value = Number((event.target as HTMLElement).dataset.at ?? chosen.value);
    },
    tabIndex: 0,
  };
  return (
    <>
      <div class="tools">
        <CodeInput
          key={place}
          label="Address or expression"
          initial={place}
          keep
          onEnter={(text) => {
            memoryAddress.value = text;
            chosen.value = 0;
          }}
        />
        <IconButton icon={ChevronUp} label="Lower addresses" disabled={!page} onClick={move(-PAGE_BYTES)} />
        <IconButton icon={ChevronDown} label="Higher addresses" disabled={!page} onClick={move(PAGE_BYTES)} />
        {isShown && bench.may('writeMemory') && bench.isLive && (
          <CodeInput
            label="Bytes to write"
            placeholder={`Bytes to write at ${hex(target)}`}
            onEnter={(text) => attempt(write(target, text))}
          />
        )}
      </div>
      <Problem text={error} />
      {isShown ? (
        <section class="memory code at-stop" aria-label="Bytes" {...choose}>
          <Dump {...page} chosen={chosen.value} />
        </section>
      ) : (
        !error && <Empty>While the program is stopped, give an address, a pointer or a variable.</Empty>
      )}
    </>
  );
}

function Dump({ address, bytes, before, chosen }: Page & { before?: Uint8Array; chosen: number }): VNode {
  const rows: VNode[] = [];
  for (let start = 0; start < bytes.length; start += ROW_BYTES) {
    const row = [...bytes.subarray(start, start + ROW_BYTES)];
    const cell = (byte: number, column: number): VNode => {
      const at = start + column;
      const look = before && before[at] !== byte ? 'changed' : byte === 0 ? 'muted' : '';
      return (
        <span key={at} data-at={at} class={at === chosen ? `${look} chosen` : look}>
          {byte.toString(16).padStart(2, '0')}
        </span>
      );
    };
    rows.push(
      <div key={start} class="memory-row">
        <span class="muted">{hex(address + BigInt(start))}</span>
        <span class="bytes">{row.map(cell)}</span>
        <span>
          {row.map((byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '·')).join('')}
        </span>
      </div>,
    );
  }
  return (
    <>
      {rows}
      {bytes.length < PAGE_BYTES && (
        <Empty>From {hex(address + BigInt(bytes.length))} on it cannot be read.</Empty>
      )}
    </>
  );
}

/** A pointer, or a number that lies nowhere, gives its value. Any other value gives its own place. */
async function addressOf(bench: Workbench, text: string, signal: AbortSignal): Promise<bigint> {
  if (/^0x[0-9a-f]{1,16}$/i.test(text)) return BigInt(text);
  const { nodes } = await bench.variables.read(subjectNamed(text), { maxDepth: 1 }, signal);
  const [node] = nodes;
  if (node?.kind === 'error' || node?.kind === 'unavailable') throw new Error(String(node.value));
  if (node?.address && node.kind !== 'pointer') return node.address;
  if (typeof node?.value === 'bigint' || Number.isInteger(node?.value)) {
    return BigInt.asUintN(64, BigInt(node?.value as number));
  }
  throw new Error(`${text} has no place in memory.`);
}
