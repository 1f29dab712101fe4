import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isVarwalkError, type ViewWarning } from '../../client/index.js';
import { baseName } from '../state/paths.js';
import { PAGE_VIEWS } from '../state/views.js';
import { useWorkbench } from '../state/workbench.js';
import { counted } from '../variables/format.js';
import { Select, useTask } from '../widgets/form.js';
import { Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { NatvisEditor, type Position } from './natvis-editor.js';
import { EMPTY_NATVIS } from './natvis-text.js';

/** Edits the program's own Natvis text, and shows the session's other files. Each has its diagnostics below it. */
export function ViewsPanel(): VNode {
  const bench = useWorkbench();
  const { views, variables } = bench;
  const task = useTask();
  const chosen = useSignal(PAGE_VIEWS);
  const [saves, setSaves] = useState(0);
  const [refusal, setRefusal] = useState<ViewWarning | undefined>(undefined);
  const [cursor, setCursor] = useState<Position | undefined>(undefined);
  // An entry is found not to fit when a walk meets its type, so the list is read again after the trees.
  const trees = [variables.locals, variables.watches, variables.globals].map((tree) => tree.lines.value);
  const { value, error } = useAnswer(
    async (signal) => {
      const { items } = await bench.debugger.listViews({}, { signal });
      if (items.some(({ name, text }) => name === PAGE_VIEWS && text === views.unsaved.value))
        views.unsaved.value = undefined;
      return items;
    },
    [saves, bench.writes.value, ...trees],
  );
  const others = value?.filter(({ name }) => name !== PAGE_VIEWS) ?? [];
  const file = value?.find(({ name }) => name === chosen.value);
  const isOwn = chosen.value === PAGE_VIEWS;
  const saved = file?.text ?? EMPTY_NATVIS;
  const unsaved = isOwn ? views.unsaved.value : undefined;
  const faults = refusal && unsaved !== undefined ? [refusal] : (file?.warnings ?? []);

  const apply = async (): Promise<void> => {
    const text = views.unsaved.value;
    if (text === undefined) return;
    try {
      await views.save(text);
      if (!text.trim()) views.unsaved.value = undefined;
      setRefusal(undefined);
      setSaves(saves + 1);
    } catch (failure) {
      if (!isVarwalkError(failure, 'bad_views')) throw failure;
      const { line = 1, column = 1, detail } = failure.toProblem();
      setRefusal({
        line,
        column,
        message: `${detail.replace(/^Line \d+, column \d+: /, '')} Nothing was applied.`,
      });
    }
  };
  const editing = {
    onInput: (text: string): void => {
      views.unsaved.value = text === saved ? undefined : text;
    },
    onApply: (): void => task.run(apply),
  };
  return (
    <>
      <div class="tools">
        {others.length > 0 ? (
          <Select
            label="File"
            value={chosen}
            options={[
              [PAGE_VIEWS, "This program's own"],
              ...others.map(({ name }) => [name, baseName(name)] as const),
            ]}
          />
        ) : (
          <span class="muted">Natvis, kept in this browser for this program</span>
        )}
        <output class="muted grow end">
          {unsaved !== undefined
            ? 'Not applied'
            : `${counted(file?.types.length ?? 0, 'type')}${isOwn ? '' : ', read only'}`}
        </output>
        {isOwn && (
          <button
            type="button"
            class="primary"
            title="Apply (Ctrl+Enter)"
            aria-disabled={task.busy}
            onClick={editing.onApply}
          >
            Apply
          </button>
        )}
      </div>
      <Problem text={task.error || error} />
      {value && (
        <NatvisEditor
          key={chosen.value}
          text={unsaved ?? saved}
          faults={faults}
          cursor={cursor}
          editing={isOwn ? editing : undefined}
        />
      )}
      <ul class="diagnostics" aria-label="Diagnostics" hidden={faults.length === 0}>
        {faults.map(({ line, column, message, type }) => (
          <li key={`${line} ${column} ${message} ${type}`}>
            <button type="button" class="link" onClick={() => setCursor({ line, column })}>
              Line {line}
            </button>
            {type && `, for ${type}`}: {message}
          </li>
        ))}
      </ul>
    </>
  );
}
