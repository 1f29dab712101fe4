import { useSignal } from '@preact/signals';
import { Eraser } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { titleOf } from '../state/breakpoints.js';
import type { Hit } from '../state/kept-hits.js';
import { radix } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { causeOfCut } from '../variables/cuts.js';
import { count, counted } from '../variables/format.js';
import { VariableTree } from '../variables/tree.js';
import { TreeView } from '../variables/tree-view.js';
import { Select } from '../widgets/form.js';
import { IconButton } from '../widgets/icon-button.js';
import { Pager } from '../widgets/pager.js';
import { Caveat, Empty, Problem } from '../widgets/splash.js';
import { Split } from '../widgets/split.js';
import { type RowAttributes, VirtualList } from '../widgets/virtual-list.js';
import { Chart } from './chart.js';
import { lanesOf } from './series.js';
import { changesText, numbersOver, positionsOf, seriesOver } from './timeline.js';

/** Numbers that are drawn at once. Each may need a chart of its own. */
const DRAWN = 6;

/** The hits of one capture point: a chart of its numbers, what changed at each hit, and any hit's whole tree. */
export function TimelinePanel(): VNode {
  const bench = useWorkbench();
  const { captures, breakpoints } = bench;
  const all = captures.hits.value;
  const wanted = useSignal('');
  const picked = useSignal<Hit | undefined>(undefined);
  const points = [...new Set(all.map(({ breakpoint }) => String(breakpoint)))];
  if (points.length > 0 && !points.includes(wanted.value)) wanted.value = points.at(-1) as string;
  const hits = useMemo(
    () => all.filter(({ breakpoint }) => String(breakpoint) === wanted.value),
    [all, wanted.value],
  );
  const names = useMemo(() => numbersOver(hits), [hits]);
  const page = useSignal(0);
  const first = page.value < names.length ? page.value : 0;
  const lanes = useMemo(
    () => lanesOf(names.slice(first, first + DRAWN).map((name) => seriesOver(hits, name))),
    [names, first],
  );
  const x = useMemo(() => positionsOf(hits), [hits]);
  const hit = picked.value && hits.includes(picked.value) ? picked.value : hits.at(-1);
  const tree = useMemo(() => VariableTree.of(hit ?? { nodes: [], status: 'complete' }), [hit]);
  const dropped =
    captures.dropped.value > 0 && `${counted(captures.dropped.value, 'older hit')} had to make room. `;
  if (!hit) {
    return (
      <Empty>
        {dropped}A capture point records values at each hit and lets the program go on. Right-click beside a
        line number to add one.
      </Empty>
    );
  }

  const pick = (index: number): void => {
    picked.value = hits[index];
  };
  const nameOf = (id: string): string => {
    const breakpoint = breakpoints.all.value.find((other) => String(other.id) === id);
    return breakpoint ? titleOf(breakpoint) : `Removed (${id})`;
  };
  const row = (index: number, attributes: RowAttributes): VNode => {
    const { hit: number, time, threadId, status } = hits[index] as Hit;
    const changes = changesText(hits[index - 1], hits[index] as Hit, radix.value);
    const elapsed = Date.parse(time) - Date.parse((hits[0] as Hit).time);
    return (
      <div
        key={index}
        {...attributes}
        class="row"
        title={`${changes}\nThread ${threadId}, ${count(elapsed)} ms after the first, at ${time}`}
      >
        <span class="hit-number">{number}</span>
        {status !== 'complete' && <span class="badge cut">cut</span>}
        <span class={changes ? 'code grow' : 'muted grow'}>
          {changes || (status === 'complete' ? 'No change' : 'No change in what was read')}
        </span>
        <span class="muted fixed elapsed">+{count(elapsed)} ms</span>
      </div>
    );
  };
  const cut = hits.filter(({ status }) => status === 'truncated' || status === 'cancelled');
  const scrolling = { tabIndex: 0 };
  const cause = cut[0] && causeOfCut(cut[0]);
  const editPoint = (): void => {
    breakpoints.draft.value = { existing: point };
  };
  const point = breakpoints.all.value.find(({ id }) => id === hit.breakpoint);
  return (
    <>
      <div class="tools">
        <Select label="Capture point" value={wanted} options={points.map((id) => [id, nameOf(id)])} />
        <Pager
          noun="numbers"
          first={first}
          size={DRAWN}
          total={names.length}
          onMove={(to) => {
            page.value = to;
          }}
        />
        <span class="muted grow end whole">{counted(hits.length, 'hit')}</span>
        <IconButton icon={Eraser} label="Clear the timeline" onClick={() => captures.clear()} />
      </div>
      <Caveat text={dropped} />
      <Caveat
        text={
          cause &&
          `The capture was cut at ${counted(cut.length, 'hit')}, so changes may be missing: ${cause}.`
        }
      >
        {point && bench.may('changeBreakpoint') && (
          <button type="button" class="link" onClick={editPoint}>
            Raise its limit
          </button>
        )}
      </Caveat>
      <Split name="the timeline" direction="row" initial={52} only={lanes.length > 0 ? undefined : 'second'}>
        <div class="lanes" {...scrolling}>
          {lanes.map((lane, index) => (
            <Chart
              key={lane[0]?.label}
              label={`Captured ${lane.map(({ label }) => label).join(', ')}`}
              xLabel="hit"
              x={x}
              series={lane}
              firstColour={lanes.slice(0, index).flat().length}
              onPick={pick}
            />
          ))}
        </div>
        <Split name="the timeline's hits" direction="column" initial={50}>
          <VirtualList
            role="listbox"
            label="Hits"
            count={hits.length}
            active={hits.indexOf(hit)}
            onActive={pick}
            row={row}
          />
          <div class="fill">
            <Problem text={hit.status === 'failed' ? hit.detail : undefined} />
            {hit.nodes.length > 0 && <TreeView tree={tree} label={`Values at hit ${hit.hit}`} />}
          </div>
        </Split>
      </Split>
    </>
  );
}
