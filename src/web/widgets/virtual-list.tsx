import type { VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { movedBy } from './keys.js';
import { usePaneSize } from './use-pane-size.js';

/** The same as `--row` in the style sheet. */
export const ROW_HEIGHT = 22;
const SPARE_ROWS = 8;
const ROW_ROLES = { tree: 'treeitem', listbox: 'option', grid: 'row' };

/** What a row must put on its element. */
export interface RowAttributes {
  readonly id: string;
  readonly role: 'option';
  readonly 'aria-selected': boolean;
  readonly onPointerDown: () => void;
}

interface Props {
  readonly role: keyof typeof ROW_ROLES;
  readonly label: string;
  readonly class?: string;
  /** Whether its rows are still coming. */
  readonly busy?: boolean;
  /** A row that stays at the top. */
  readonly header?: VNode;
  readonly count: number;
  /** The row that the keyboard is on. It is scrolled into view when it changes. */
  readonly active: number;
  /** If given, it is scrolled to only when this changes. */
  readonly revealOn?: object;
  /** Rows to keep in view on each side of it. */
  readonly margin?: number;
  readonly onActive: (index: number) => void;
  readonly onKeyDown?: (event: KeyboardEvent) => void;
  readonly row: (index: number, attributes: RowAttributes, firstInView: number) => VNode;
}

/** Rows of one height, of which only those in view exist. */
export function VirtualList({ role, label, count, active, onActive, onKeyDown, row, ...rest }: Props): VNode {
  const id = useId();
  const element = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const { height } = usePaneSize(element);

  useLayoutEffect(() => {
    const list = element.current as HTMLElement;
    if (active < 0) return;
    const { margin = 0 } = rest;
    const lowest = (active + margin + (rest.header ? 2 : 1)) * ROW_HEIGHT - list.clientHeight;
    list.scrollTop = Math.min((active - margin) * ROW_HEIGHT, Math.max(lowest, list.scrollTop));
  }, [rest.revealOn ?? active]);

  const page = Math.ceil(height / ROW_HEIGHT);
  const firstInView = Math.max(0, Math.min(Math.floor(top / ROW_HEIGHT), count - page));
  const first = Math.max(0, firstInView - SPARE_ROWS);
  const end = Math.min(count, firstInView + page + SPARE_ROWS);
  const rows: VNode[] = [];
  for (let index = first; index < end; index++) {
    const attributes = {
      id: `${id}-${index}`,
      role: ROW_ROLES[role] as 'option',
      'aria-selected': index === active,
      onPointerDown: (): void => onActive(index),
    };
    rows.push(row(index, attributes, firstInView));
  }
  const behaviour = {
    role: role as 'tree',
    tabIndex: 0,
    'aria-label': label,
    'aria-busy': rest.busy,
    'aria-activedescendant': active >= first && active < end ? `${id}-${active}` : undefined,
    onScroll: (): void => setTop(element.current?.scrollTop ?? 0),
    onKeyDown: (event: KeyboardEvent): void => {
      if (event.target !== element.current) return;
      const to = movedBy(event.key, active, count, page - 1);
      if (to === undefined) onKeyDown?.(event);
      else {
        event.preventDefault();
        onActive(to);
      }
    },
  };
  return (
    <div ref={element} class={`list ${rest.class ?? ''}`} {...behaviour}>
      {rest.header}
      <div style={{ height: `${count * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}>{rows}</div>
    </div>
  );
}
