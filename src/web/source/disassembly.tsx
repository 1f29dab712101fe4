import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Instruction } from '../../client/index.js';
import { lookOf } from '../state/breakpoints.js';
import { useWorkbench } from '../state/workbench.js';
import { showMenu } from '../widgets/menu.js';
import { Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { type RowAttributes, VirtualList } from '../widgets/virtual-list.js';
import { placeMenu } from './place-menu.js';

interface Line {
  readonly instruction: Instruction;
  /** This line shows the source that the instruction begins. */
  readonly isSource: boolean;
}

/** The function around an address, or else around the chosen frame's program counter. */
export function Disassembly({ around }: { around?: string }): VNode {
  const bench = useWorkbench();
  const focus = bench.stack.focus.value;
  const frame = bench.stack.frame.value;
  const place = around ? { address: around } : focus;
  const { value, error } = useAnswer(place && ((signal) => bench.debugger.disassemble(place, { signal })), [
    around ?? focus,
  ]);
  const lines = useMemo(
    (): Line[] =>
      (value?.items ?? []).flatMap((instruction) =>
        (instruction.source?.trim() ? [true, false] : [false]).map((isSource) => ({ instruction, isSource })),
      ),
    [value],
  );
  const counter = BigInt(frame?.address ?? -1);
  const current = lines.findIndex(
    ({ instruction, isSource }) => !isSource && BigInt(instruction.address) === counter,
  );
  const [active, setActive] = useState(-1);
  useLayoutEffect(() => setActive(current), [current, lines]);
  const address = lines[active]?.instruction.address;
  useLayoutEffect(() => {
    bench.sources.cursor = address ? { address } : undefined;
    return () => {
      bench.sources.cursor = undefined;
    };
  }, [address]);

  const row = (index: number, attributes: RowAttributes): VNode => {
    const { instruction, isSource } = lines[index] as Line;
    const { address, offset, text, line, source } = instruction;
    if (isSource) {
      return (
        <div key={index} {...attributes} class="row source-line">
          <span class="muted fixed">{line}</span>
          <span>{source?.trim()}</span>
        </div>
      );
    }
    const [breakpoint] = bench.breakpoints.at({ address });
    const [, mnemonic, operands] = /^\s*(\S*)\s*(.*)$/s.exec(text) ?? [];
    const mayBreak = bench.can('addressBreakpoints');
    const gutter = { onClick: (): unknown => mayBreak && bench.breakpoints.toggle({ address }) };
    const menu = {
      onContextMenu: (event: MouseEvent): void =>
        showMenu(event, mayBreak ? placeMenu(bench, { address }) : []),
    };
    const caller = frame?.level ? ' caller' : '';
    return (
      <div key={index} {...attributes} {...menu} class={index === current ? `row current${caller}` : 'row'}>
        <span class="gutter" {...gutter}>
          {breakpoint && <span class={lookOf(breakpoint)} />}
          {index === current && <span class={`arrow${caller}`} />}
        </span>
        <span class="muted fixed">{address}</span>
        <span class="muted offset">{offset === undefined ? '' : `+${offset}`}</span>
        <span class="mnemonic syntax-keyword">{mnemonic}</span>
        <span class="grow" title={operands}>
          {operands}
        </span>
      </div>
    );
  };
  return (
    <>
      <Problem text={error} />
      {!error && lines.length > 0 && (
        <VirtualList
          role="listbox"
          label="Disassembly"
          class="disassembly code"
          count={lines.length}
          active={active}
          margin={4}
          onActive={setActive}
          row={row}
        />
      )}
    </>
  );
}
