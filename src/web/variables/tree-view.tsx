import { ChevronDown, ChevronRight } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { NodeFlag } from '../../client/index.js';
import { radix } from '../state/variables.js';
import { VERBATIM } from '../widgets/form.js';
import { chordOf } from '../widgets/keys.js';
import { type MenuItems, showMenu } from '../widgets/menu.js';
import { type RowAttributes, VirtualList } from '../widgets/virtual-list.js';
import { count, hasChanged, hex, shortType, summary } from './format.js';
import type { PathSet } from './path-set.js';
import { isComposite, type Line, lengthOf, type MoreLine, Row } from './rows.js';
import { nextPageSize, type VariableTree } from './tree.js';

/** A text that is edited in a row's place. */
export interface Edit {
  readonly label: string;
  readonly text: string;
  readonly save: (text: string) => void;
}

/** What the user may do with a row besides opening it. */
export interface RowActions {
  edit(row: Row): Edit | undefined;
  menu(row: Row, startEdit: (edit: Edit) => void): MenuItems;
  remove?(row: Row): void;
}

interface Props {
  readonly tree: VariableTree;
  readonly label: string;
  readonly actions?: RowActions;
  /** Where values have changed, loaded or not. */
  readonly marks?: PathSet;
}

const INDENT = 12;
/** Rows deeper than this below the top of the view stand under one another, as a long list's do. */
const DEEPEST_INDENT = 10;
const CONTEXT_LEVELS = 6;
const TARGET_MARGIN = 3;

export function TreeView({ tree, label, actions, marks }: Props): VNode {
  const lines = tree.lines.value;
  const [wanted, setWanted] = useState<{ index: number; line?: Line; margin?: number }>({ index: -1 });
  const [editing, setEditing] = useState<{ row: Row; edit: Edit } | undefined>(undefined);
  // It follows its row as others open and close, and keeps its place when a new stop replaces the rows.
  const found = useMemo(() => (wanted.line ? lines.indexOf(wanted.line) : -1), [lines, wanted]);
  const active = found >= 0 ? found : Math.min(wanted.index, lines.length - 1);
  const setActive = (index: number): void => {
    const line = tree.lines.peek()[index];
    setWanted({ index, line });
    if (line instanceof Row) tree.cursor = line.path();
  };
  const target = tree.target.value;
  useLayoutEffect(() => {
    const index = target ? lines.indexOf(target.row) : -1;
    if (index >= 0) setWanted({ index, line: target?.row, margin: TARGET_MARGIN });
  }, [target]);

  const startEdit = (row: Row, edit = actions?.edit(row)): void => setEditing(edit && { row, edit });
  const toggle = (row: Row): void => {
    if (tree.canExpand(row)) tree.setOpen(row, !row.open);
  };
  const openMenu = (row: Row, at: MouseEvent | Element): void =>
    showMenu(at, actions?.menu(row, (edit) => startEdit(row, edit)) ?? []);

  const onKeyDown = (event: KeyboardEvent): void => {
    const line = lines[active];
    if (!line) return;
    const list = event.currentTarget as Element;
    const menu = (row: Row): void => openMenu(row, list.querySelector('[aria-selected=true]') ?? list);
    const toParent = (): void => {
      const parent = lines.findLastIndex((other, index) => index < active && other.depth < line.depth);
      if (parent >= 0) setActive(parent);
    };
    const keys: Record<string, () => void> =
      line instanceof Row
        ? {
            ArrowRight: () => (line.open ? setActive(active + 1) : toggle(line)),
            ArrowLeft: () => (line.open ? toggle(line) : toParent()),
            ' ': () => toggle(line),
            Enter: () => (tree.canExpand(line) ? toggle(line) : startEdit(line)),
            F2: () => startEdit(line),
            '*': () => tree.canExpand(line) && tree.expandAll(line),
            Delete: () => actions?.remove?.(line),
            'Shift+F10': () => menu(line),
            ContextMenu: () => menu(line),
          }
        : { Enter: () => tree.showMore(line), ArrowLeft: toParent };
    const run = keys[event.key === '*' ? '*' : chordOf(event)];
    if (!run) return;
    event.preventDefault();
    run();
  };

  const renderLine = (index: number, attributes: RowAttributes, firstInView: number): VNode => {
    const line = lines[index] as Line;
    const shift = Math.max(0, (lines[firstInView] as Line).depth - CONTEXT_LEVELS);
    const indent = Math.max(0, Math.min(line.depth - shift, DEEPEST_INDENT));
    const common = {
      ...attributes,
      'aria-level': line.depth + 1,
      style: { paddingLeft: `${2 + indent * INDENT}px` },
    };
    if (!(line instanceof Row) && !tree.canLoad) {
      return (
        <div key={index} {...common} class="row unread muted">
          {unreadText(line)}
        </div>
      );
    }
    if (!(line instanceof Row)) {
      const pointer = { onClick: (): void => tree.showMore(line) };
      return (
        <div key={index} {...common} {...pointer} class="row more">
          {moreText(line)}
        </div>
      );
    }
    const expandable = tree.canExpand(line);
    const Chevron = line.open ? ChevronDown : ChevronRight;
    const pointer = {
      'aria-expanded': expandable ? line.open : undefined,
      onClick: ({ target, detail }: MouseEvent): void => {
        const twin = line.twin ?? line.holder.twin;
        if (twin && (target as Element).matches('.twin')) tree.reveal(twin);
        else if (editing?.row !== line && (detail < 2 || !actions?.edit(line))) toggle(line);
      },
      onDblClick: (): void => startEdit(line),
      onContextMenu: (event: MouseEvent): void => openMenu(line, event),
    };
    return (
      <div key={index} {...common} {...pointer} class="row">
        <span class="chevron">{expandable && <Chevron size={14} aria-hidden />}</span>
        {editing?.row === line ? (
          <>
            <Name row={line} />
            <Editor edit={editing.edit} onDone={() => setEditing(undefined)} />
          </>
        ) : (
          contentOf(line, marks?.markOf(line.path()))
        )}
      </div>
    );
  };

  return (
    <VirtualList
      role="tree"
      label={label}
      class={`tree ${tree.isFresh.value ? '' : 'stale'}`}
      busy={tree.isFilling.value}
      count={lines.length}
      active={active}
      revealOn={wanted}
      margin={wanted.margin}
      onActive={setActive}
      onKeyDown={onKeyDown}
      row={renderLine}
    />
  );
}

function unreadText({ holder }: MoreLine): string {
  const length = lengthOf(holder.node);
  return length === undefined
    ? '… the rest was not read'
    : `… ${count(length - holder.children.length)} more, not read`;
}

function moreText({ holder, isBefore }: MoreLine): string {
  if (holder.loading) return 'Loading…';
  if (isBefore) {
    const { offset } = holder;
    return `Show ${count(Math.min(offset, nextPageSize(holder)))} of the ${count(offset)} before`;
  }
  const length = lengthOf(holder.node);
  if (length === undefined) return 'Show more…';
  const left = length - holder.offset - holder.children.length;
  return left <= nextPageSize(holder)
    ? `Show the last ${count(left)}`
    : `Show ${count(nextPageSize(holder))} more of ${count(left)}`;
}

function Name({ row: { node } }: { row: Row }): VNode {
  const name = node.flags & NodeFlag.base ? shortType(node.name || node.type) : node.name || `(${node.kind})`;
  return <span class={node.flags & (NodeFlag.shadowed | NodeFlag.base) ? 'name faint' : 'name'}>{name}</span>;
}

/** Not a component: a row changes in place, and one with the same props would not be drawn again. */
function contentOf(row: Row, mark: 'here' | 'below' | undefined): VNode {
  const { node, holder } = row;
  const twin = row.twin ?? holder.twin;
  const text = summary(row, radix.value, twin || (row.open && node.kind !== 'entry') ? 0 : 2);
  // A pointer to a base class shows what it really points to.
  const isDerived = holder !== row && !node.type.includes(holder.node.type);
  const type = shortType(isDerived ? `${node.type} → ${holder.node.type}` : node.type);
  const tags = (['shadowed', 'static', 'base'] as const).filter((flag) => node.flags & NodeFlag[flag]);
  const note = [node.note, holder !== row && holder.node.note].filter(Boolean).join(': ');
  const tip = [text, note, node.type, node.address ? `at ${hex(node.address)}` : '']
    .filter(Boolean)
    .join('\n');
  return (
    <>
      <Name row={row} />
      {mark && row.isExpandable && !row.open && (
        <span class="changed-below" role="img" aria-label="Changed inside" title="Changed inside" />
      )}
      {note && isComposite(holder.node) && <Note text={note} />}
      <span class={`value ${node.kind}${mark === 'here' || hasChanged(row) ? ' changed' : ''}`} title={tip}>
        {text}
      </span>
      {note && !isComposite(holder.node) && <Note text={note} />}
      {twin && <span class="twin">↩ {twin.label()}</span>}
      {tags.map((tag) => (
        <span key={tag} class="badge">
          {tag}
        </span>
      ))}
      <span class="type" title={node.type}>
        <span>{type}</span>
      </span>
    </>
  );
}

/** It stands before a summary of members, which would otherwise push it out of sight. */
function Note({ text }: { text: string }): VNode {
  return (
    <span class="note" title={text}>
      {text}
    </span>
  );
}

function Editor({ edit, onDone }: { edit: Edit; onDone: () => void }): VNode {
  const element = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    element.current?.focus();
    element.current?.select();
  }, []);
  const onKeyDown = (event: KeyboardEvent): void => {
    const input = event.currentTarget as HTMLInputElement;
    if (event.key !== 'Enter' && event.key !== 'Escape') return;
    const text = input.value.trim();
    if (event.key === 'Enter' && text && text !== edit.text) edit.save(text);
    input.closest<HTMLElement>('.list')?.focus();
  };
  return (
    <input
      ref={element}
      type="text"
      {...VERBATIM}
      aria-label={edit.label}
      defaultValue={edit.text}
      onKeyDown={onKeyDown}
      onBlur={onDone}
    />
  );
}
