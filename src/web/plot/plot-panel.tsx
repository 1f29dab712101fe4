import type { VNode } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import type { WalkNode, WalkResult, WalkSpec } from '../../client/index.js';
import { SubjectInput } from '../panels/subject-input.js';
import { Suggestions } from '../panels/suggestions.js';
import type { Subject } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { causeOfCut } from '../variables/cuts.js';
import { count, counted } from '../variables/format.js';
import { lengthOf } from '../variables/rows.js';
import { Pager } from '../widgets/pager.js';
import { Caveat, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { Chart } from './chart.js';
import { MAX_SERIES, rangeOf, rounded, type Series, seriesOf } from './series.js';

const BUDGETS: WalkSpec = { pack: true, maxChildren: 1_000_000, maxNodes: 300_000, maxString: 32 };

interface Plotted {
  readonly subject: Subject;
  readonly series: readonly (Series & { faint?: boolean })[];
  readonly summary: string;
  readonly caveat: string;
}

export function PlotPanel(): VNode {
  const bench = useWorkbench();
  const focus = bench.stack.focus.value;
  const subject = bench.subjects.value.plot;
  const last = useRef<Plotted | undefined>(undefined);
  const [page, setPage] = useState({ subject, first: 0 });

  const read = async (subject: Subject, signal: AbortSignal): Promise<Plotted> => {
    const walk = await bench.variables.read(subject, BUDGETS, signal);
    const series = seriesOf(walk.nodes, subject.label);
    const [root] = walk.nodes;
    const [first, second] = series;
    if (root?.kind === 'error') throw new Error(String(root.value));
    if (root && lengthOf(root) === 0) throw new Error(`${subject.label} is empty.`);
    if (!root || !first) {
      const remedy = root?.kind === 'pointer' ? ` With GDB, *${subject.label}@100 gives it a length.` : '';
      throw new Error(`${subject.label} is not an array that holds numbers.${remedy}`);
    }
    const before = last.current?.subject === subject && !second ? last.current.series[0]?.values : undefined;
    const differs = before && first.values.some((value, index) => value !== before[index]);
    const ghost = differs
      ? [{ label: 'before', values: first.values.map((_, at) => before[at] ?? null), faint: true }]
      : [];
    last.current = { subject, series: [...series, ...ghost], ...describe(series, walk) };
    return last.current;
  };
  const { value, error } = useAnswer(focus && subject && ((signal) => read(subject, signal)), [
    focus,
    subject,
  ]);
  const plotted = value?.subject === subject ? value : undefined;
  const total = plotted?.series.length ?? 0;
  const first = page.subject === subject && page.first < total ? page.first : 0;
  const drawn = useMemo(() => plotted?.series.slice(first, first + MAX_SERIES) ?? [], [plotted, first]);
  return (
    <>
      <div class="tools">
        <SubjectInput panel="plot" label="Array to plot" />
        <span class="muted grow end" title={plotted?.summary}>
          {plotted?.summary}
        </span>
      </div>
      <Problem text={error} />
      <Caveat text={plotted?.caveat} />
      {total > MAX_SERIES && (
        <div class="caveat">
          <Pager
            noun="lines"
            first={first}
            size={MAX_SERIES}
            total={total}
            onMove={(to) => setPage({ subject, first: to })}
          />
          <button type="button" class="link" onClick={() => bench.inspect('image', subject)}>
            Show all as a heat map
          </button>
        </div>
      )}
      {plotted && (
        <div class={error || !bench.stack.frame.value ? 'fill stale' : 'fill at-stop'}>
          <Chart label={`Plot of ${plotted.subject.label}`} xLabel="index" series={drawn} />
        </div>
      )}
      {!subject && (
        <Suggestions panel="plot" item="Plot" verb="Plot" suits={({ node }) => node.kind === 'array'} />
      )}
    </>
  );
}

/** The range is that of all the lines, drawn or not. */
function describe(
  series: readonly Series[],
  walk: WalkResult & { nodes: readonly WalkNode[] },
): Pick<Plotted, 'summary' | 'caveat'> {
  const { least, most, numbers, gaps } = rangeOf(series);
  // Text is not plotted, so it does not matter that it was cut.
  const cause = causeOfCut(walk);
  const isCut = cause !== undefined && !cause.includes('string');
  const size = `${isCut ? 'The first ' : ''}${counted(numbers + gaps, 'value')}`;
  const unreadable = walk.nodes.filter(({ kind }) => kind === 'error' || kind === 'unavailable').length;
  const caveats = [
    isCut && `Not all of it was read: ${cause}.`,
    gaps > 0 && `Gaps stand for ${count(gaps)} that ${gaps === 1 ? 'is' : 'are'} NaN, infinite or missing.`,
    unreadable > 0 && `${counted(unreadable, 'part')} could not be read.`,
  ];
  return {
    summary: numbers > 0 ? `${size}, from ${rounded(least)} to ${rounded(most)}` : `${size}, none finite`,
    caveat: caveats.filter(Boolean).join(' '),
  };
}
