import { useSignal } from '@preact/signals';
import { Search, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { nodeFromJson } from '../../client/index.js';
import { attempt } from '../state/notices.js';
import { radix } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { count, counted, valueText } from '../variables/format.js';
import { VERBATIM } from '../widgets/form.js';
import { IconButton } from '../widgets/icon-button.js';
import { Caveat, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { ROW_HEIGHT, VirtualList } from '../widgets/virtual-list.js';
import { type Findings, type Query, runQuery } from './query.js';

const WAYS = {
  any: ['Any', 'Find a value or name'],
  value: ['Value', '42, some text or 0x…'],
  name: ['Name', 'Part of a name'],
  type: ['Type', 'Part of a type'],
  where: ['Where', 'price < 0 && id > 9'],
} as const;
const MOST_ROWS = 7;

/** Searches all that the locals and globals lead to, loaded or not, and again at each stop. */
export function SearchBox(): VNode {
  const bench = useWorkbench();
  const focus = bench.stack.focus.value;
  const draft = useSignal<Query>({ by: 'any', text: '', type: '' });
  const [query, setQuery] = useState<Query | undefined>(undefined);
  const [findings, setFindings] = useState<Findings | undefined>(undefined);
  const stop = useRef(new AbortController());
  const { error } = useAnswer(
    focus &&
      (async (abandon) => {
        stop.current = new AbortController();
        setFindings(undefined);
        const report = (now: Findings): unknown => abandon.aborted || setFindings(now);
        if (query) await runQuery(bench, query, { abandon, stop: stop.current.signal }, report);
      }),
    [focus, query, bench.variables.raw.value],
  );
  const { by, text, type } = draft.value;
  const change = (fields: Partial<Query>): void => {
    draft.value = { ...draft.value, ...fields };
  };
  const clear = (): void => {
    change({ text: '' });
    setQuery(undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { by, text, type } = draft.value;
    if (event.key === 'Escape') clear();
    else if (event.key === 'Enter')
      setQuery(text.trim() ? { by, text: text.trim(), type: type.trim() } : undefined);
  };
  const box = (field: 'text' | 'type', label: string, value: string, placeholder: string): VNode => (
    <input
      type="text"
      {...VERBATIM}
      aria-label={label}
      placeholder={placeholder}
      value={value}
      onInput={({ currentTarget }) => change({ [field]: currentTarget.value })}
      onKeyDown={onKeyDown}
    />
  );
  return (
    <search class="finder" aria-label="Variables">
      <div class="prompt">
        <Search size={13} aria-hidden />
        {box('text', 'Search the variables', text, WAYS[by][1])}
        {query && <IconButton icon={X} label="Clear the search" keys="Esc" onClick={clear} />}
        <select
          aria-label="Search by"
          value={by}
          onChange={({ currentTarget }) => change({ by: currentTarget.value as Query['by'] })}
        >
          {Object.entries(WAYS).map(
            ([name, [label]]) =>
              (name !== 'where' || bench.mayFilter) && (
                <option key={name} value={name}>
                  {label}
                </option>
              ),
          )}
        </select>
      </div>
      {by === 'where' && (
        <div class="prompt">
          <span class="muted">in each</span>
          {box('type', 'Type that has those members', type, 'Type, such as Order')}
        </div>
      )}
      {query && <Problem text={error} />}
      {query && !focus && !findings && <Caveat text="It is searched for when the program stops." />}
      {query && findings && !error && <Results findings={findings} onStop={() => stop.current.abort()} />}
    </search>
  );
}

function Results({ findings, onStop }: { findings: Findings; onStop: () => void }): VNode {
  const bench = useWorkbench();
  const { items, matches, searched, caveats, underWay } = findings;
  const [active, setActive] = useState(-1);
  const choose = (index: number): void => {
    const item = items[index];
    setActive(index);
    if (item && bench.stack.isStopped.value) attempt(bench.variables.goToIn(item.scope, item));
  };
  const found = matches === 0 ? 'No match' : matches === 1 ? '1 match' : `${count(matches)} matches`;
  return (
    <>
      {underWay && bench.stack.isStopped.value ? (
        <div class="progress">
          <progress aria-label="Searching" {...(underWay.share && { value: underWay.share })} />
          <span class="grow">
            In the {underWay.scope}: {counted(searched, 'value')}
          </span>
          <button type="button" onClick={onStop}>
            Cancel
          </button>
        </div>
      ) : (
        <output class="footnote">
          {found} in {counted(searched, 'value')}
          {matches > items.length && `; ${count(items.length)} are listed`}
        </output>
      )}
      <Caveat text={caveats.join(' ')} />
      {items.length > 0 && (
        <div class="matches" style={{ height: `${Math.min(items.length, MOST_ROWS) * ROW_HEIGHT}px` }}>
          <VirtualList
            role="listbox"
            label="Matches"
            class={bench.stack.isStopped.value ? 'code' : 'code stale'}
            count={items.length}
            active={active}
            onActive={choose}
            row={(index, attributes) => {
              const { label, node, scope } = items[index] as Findings['items'][number];
              const value = valueText(nodeFromJson(node), radix.value);
              return (
                <div key={index} {...attributes} class="row" title={`${label} = ${value}\n${node.type}`}>
                  <span class="label">
                    <bdi>{label}</bdi>
                  </span>
                  <span class={`value ${node.kind}`}>{value}</span>
                  {scope === 'globals' && <span class="badge">global</span>}
                </div>
              );
            }}
          />
        </div>
      )}
    </>
  );
}
