import { useSignal } from '@preact/signals';
import { Eraser } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { assembleTree, type WalkNode } from '../../client/index.js';
import { titleOf } from '../state/breakpoints.js';
import type { Hit } from '../state/kept-hits.js';
import { radix } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { count, valueText } from '../variables/format.js';
import { VariableTree } from '../variables/tree.js';
import { TreeView } from '../variables/tree-view.js';
import { Select } from '../widgets/form.js';
import { IconButton } from '../widgets/icon-button.js';
import { Empty, Problem } from '../widgets/splash.js';
import { Split } from '../widgets/split.js';
import { type RowAttributes, VirtualList } from '../widgets/virtual-list.js';
import { Chart } from './chart.js';
import { leavesOf, MAX_SERIES, numberOf, type Series } from './series.js';

const LEAVES_PER_ROOT = 32;
const leavesByHit = new WeakMap<Hit, Map<string, WalkNode>>();

function leavesIn(hit: Hit): Map<string, WalkNode> {
  let leaves = leavesByHit.get(hit);
  if (!leaves) {
    const { roots } = assembleTree(hit.nodes);
    leaves = new Map(roots.flatMap((root) => [...leavesOf(root, root.data.name, LEAVES_PER_ROOT)]));
    leavesByHit.set(hit, leaves);
  }
  return leaves;
}

/** The captured numbers that vary from hit to hit, or if none does, those that do not. */
function seriesOver(hits: readonly Hit[]): Series[] {
  const latest = hits.at(-1);
  const names = latest ? [...leavesIn(latest)].filter(([, node]) => numberOf(node) !== null) : [];
  const all = names.map(([label]) => ({
    label,
    values: hits.map((hit) => numberOf(leavesIn(hit).get(label))),
  }));
  const varying = all.filter(({ values }) => values.some((value) => value !== values[0]));
  return (varying.length > 0 ? varying : all).slice(0, MAX_SERIES);
}

/** Hit numbers begin again with each run; hits from several runs are simply counted. */
function positionsOf(hits: readonly Hit[]): number[] {
  const isOneRun = hits.every(({ hit }, index) => hit > (hits[index - 1]?.hit ?? 0));
  return hits.map(({ hit }, index) => (isOneRun ? hit : index + 1));
}

/** The hits of one capture point: a chart of its numbers, what changed at each hit, and any hit's whole tree. */
export function TimelinePanel(): VNode {
  const { captures, breakpoints } = useWorkbench();
  const all = captures.hits.value;
  const wanted = useSignal('');
  const picked = useSignal<Hit | undefined>(undefined);
  const points = [...new Set(all.map(({ breakpoint }) => String(breakpoint)))];
  if (points.length > 0 && !points.includes(wanted.value)) wanted.value = points.at(-1) as string;
  const hits = useMemo(
    () => all.filter(({ breakpoint }) => String(breakpoint) === wanted.value),
    [all, wanted.value],
  );
  const series = useMemo(() => seriesOver(hits), [hits]);
  const x = useMemo(() => positionsOf(hits), [hits]);
  const hit = picked.value && hits.includes(picked.value) ? picked.value : hits.at(-1);
  const tree = useMemo(() => VariableTree.of(hit?.nodes ?? []), [hit]);
  if (!hit) {
    return (
      <Empty>
        A capture point records values at each hit and lets the program go on. Right-click beside a line
        number to add one.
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
    const { hit: number, time, threadId } = hits[index] as Hit;
    const elapsed = Date.parse(time) - Date.parse((hits[0] as Hit).time);
    return (
      <div key={index} {...attributes} class="row" title={`Thread ${threadId}, at ${time}`}>
        <span class="hit-number">{number}</span>
        <span class="muted elapsed">+{count(elapsed)} ms</span>
        <span class="code grow">{changesAt(hits, index)}</span>
      </div>
    );
  };
  return (
    <>
      <div class="tools">
        <Select label="Capture point" value={wanted} options={points.map((id) => [id, nameOf(id)])} />
        <span class="muted grow end">{hits.length === 1 ? '1 hit' : `${count(hits.length)} hits`}</span>
        <IconButton icon={Eraser} label="Clear the timeline" onClick={() => captures.clear()} />
      </div>
      <Split name="the timeline" direction="row" initial={64}>
        <Split
          name="the timeline's chart"
          direction="column"
          initial={60}
          only={series.length > 0 ? undefined : 'second'}
        >
          {series.length > 0 && (
            <Chart label="Captured numbers" xLabel="hit" x={x} series={series} onPick={pick} />
          )}
          <VirtualList
            role="listbox"
            label="Hits"
            count={hits.length}
            active={hits.indexOf(hit)}
            onActive={pick}
            row={row}
          />
        </Split>
        <div class="fill">
          <Problem text={hit.status === 'failed' ? hit.detail : undefined} />
          {hit.nodes.length > 0 && <TreeView tree={tree} label={`Values at hit ${hit.hit}`} />}
        </div>
      </Split>
    </>
  );
}

function changesAt(hits: readonly Hit[], index: number): string {
  const previous = hits[index - 1];
  const changes = [...leavesIn(hits[index] as Hit)].flatMap(([name, node]) => {
    const before = previous && leavesIn(previous).get(name);
    const text = valueText(node, radix.value);
    const isNews = node.kind !== 'pointer' && !(before && valueText(before, radix.value) === text);
    return isNews ? [`${name} = ${text}`] : [];
  });
  return changes.join(', ');
}
