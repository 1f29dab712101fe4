import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { NodeFlag } from '../../client/index.js';
import { radix } from '../state/variables.js';
import { type RowAttributes, VirtualList } from '../widgets/virtual-list.js';
import { cellText, type Item, type Records } from './records.js';

export interface Order {
  readonly column: string;
  readonly descending: boolean;
}

interface Props {
  readonly label: string;
  readonly records: Records;
  /** Those to show, in order. */
  readonly items: readonly Item[];
  readonly order: Order | undefined;
  readonly onOrder: (order: Order | undefined) => void;
  readonly onOpen: (item: Item) => void;
}

/** In characters. */
const WIDEST = 40;
/** Widths are taken from this many rows at the top, and as many from all over. A longer cell ends in an ellipsis, and has its text as a tooltip. */
const MEASURED_ROWS = 500;

/** A click on a heading sorts upwards, then downwards, then as the container is. */
export function Grid({ label, records, items, order, onOrder, onOpen }: Props): VNode {
  const { columns } = records;
  const [active, setActive] = useState<number | undefined>(undefined);
  const widths = useMemo(() => {
    const step = Math.ceil(records.items.length / MEASURED_ROWS);
    const sample = [
      ...items.slice(0, MEASURED_ROWS),
      ...records.items.filter((_, index) => index % step === 0),
    ];
    const longest = (at: number): number =>
      Math.max(...sample.map(({ cells }) => cellText(cells[at], radix.value).length));
    const own = columns.map((name, at) => Math.min(WIDEST, Math.max(name.length + 2, longest(at) + 1)));
    return [String(records.length).length, ...own].map((width) => `${width + 2}ch`).join(' ');
  }, [records, items, radix.value]);
  const style = { gridTemplateColumns: widths };
  const cellRole = { role: 'gridcell' as const };
  const index = useMemo(() => items.findIndex(({ position }) => position === active), [items, active]);

  const heading = (column: string, at: number): VNode => {
    const sort = order?.column !== column ? undefined : order.descending ? 'descending' : 'ascending';
    const next = sort === 'descending' ? undefined : { column, descending: sort === 'ascending' };
    const role = { role: 'columnheader' as const, 'aria-sort': sort } as const;
    return (
      <span
        key={column}
        {...role}
        class={
          items.slice(0, MEASURED_ROWS).some(({ cells }) => cells[at]?.kind === 'scalar') ? 'end' : undefined
        }
      >
        <button type="button" class="plain" title={`Sort by ${column}`} onClick={() => onOrder(next)}>
          {column}
        </button>
      </span>
    );
  };
  const row = (at: number, attributes: RowAttributes): VNode => {
    const item = items[at] as Item;
    const pointer = { onDblClick: (): void => onOpen(item) };
    return (
      <div key={at} {...attributes} {...pointer} class="row" style={style}>
        <span {...cellRole} class="muted end">
          {item.position}
        </span>
        {columns.map((column, position) => {
          const cell = item.cells[position];
          const text = cellText(cell, radix.value);
          const changed = cell && cell.flags & NodeFlag.changed ? ' changed' : '';
          return (
            <span key={column} {...cellRole} class={`value ${cell?.kind}${changed}`} title={text}>
              {text}
            </span>
          );
        })}
      </div>
    );
  };
  const roles = { row: { role: 'row' as const }, heading: { role: 'columnheader' as const } };
  return (
    <VirtualList
      role="grid"
      label={label}
      class="grid code"
      header={
        <div {...roles.row} class="row heading" style={style}>
          <span {...roles.heading} class="end">
            #
          </span>
          {columns.map(heading)}
        </div>
      }
      count={items.length}
      active={index}
      onActive={(at) => setActive(items[at]?.position)}
      onKeyDown={({ key }) => key === 'Enter' && items[index] && onOpen(items[index])}
      row={row}
    />
  );
}
