import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { NodeFlag, type WalkSpec } from '../../client/index.js';
import { SubjectInput } from '../panels/subject-input.js';
import type { Subject } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { count } from '../variables/format.js';
import { lengthOf, Row } from '../variables/rows.js';
import { Empty, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { Chart } from './chart.js';
import { type Series, seriesOf } from './series.js';

const MAX_POINTS = 1_000_000;
const BUDGETS: WalkSpec = {
  pack: true,
  maxChildren: MAX_POINTS,
  maxNodes: 300_000,
  maxDepth: 4,
  maxString: 32,
};

interface Plotted {
  readonly subject: Subject;
  readonly series: readonly (Series & { faint?: boolean })[];
  readonly note: string;
}

export function PlotPanel(): VNode {
  const bench = useWorkbench();
  const focus = bench.stack.focus.value;
  const subject = bench.subjects.value.plot;
  const last = useRef<Plotted | undefined>(undefined);

  const read = async (subject: Subject, signal: AbortSignal): Promise<Plotted> => {
    const { nodes } = await bench.variables.read(subject, BUDGETS, signal);
    const series = seriesOf(nodes, subject.label);
    const [root] = nodes;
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
    const isCut = (root.flags & NodeFlag.truncated) !== 0 || nodes.length === BUDGETS.maxNodes;
    last.current = { subject, series: [...series, ...ghost], note: noteOn(series, isCut) };
    return last.current;
  };
  const { value, error } = useAnswer(focus && subject && ((signal) => read(subject, signal)), [
    focus,
    subject,
  ]);
  const plotted = value?.subject === subject ? value : undefined;
  return (
    <>
      <div class="tools">
        <SubjectInput panel="plot" label="Array to plot" />
        <span class="muted grow end">{plotted?.note}</span>
      </div>
      <Problem text={error} />
      {plotted && (
        <div class={error || !bench.stack.frame.value ? 'fill stale' : 'fill at-stop'}>
          <Chart label={`Plot of ${plotted.subject.label}`} xLabel="index" series={plotted.series} />
        </div>
      )}
      {!subject && <Suggestions />}
    </>
  );
}

function noteOn(series: readonly Series[], isCut: boolean): string {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (const { values } of series) {
    for (const value of values) {
      least = Math.min(least, value ?? least);
      most = Math.max(most, value ?? most);
    }
  }
  const short = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  const size = `${isCut ? 'The first ' : ''}${count(series[0]?.values.length ?? 0)} values`;
  return least <= most ? `${size}, from ${short(least)} to ${short(most)}` : `${size}, none finite`;
}

function Suggestions(): VNode {
  const bench = useWorkbench();
  const arrays = bench.variables.locals.lines.value
    .filter((line) => line instanceof Row)
    .filter(({ parent, node, isAmbiguous }) => !parent && node.kind === 'array' && !isAmbiguous);
  return (
    <Empty>
      Type an expression, or choose Plot in an array's menu.
      <span class="suggestions">
        {arrays.map(({ node: { name } }) => (
          <button
            key={name}
            type="button"
            onClick={() => bench.inspect('plot', { expression: name, path: [], label: name })}
          >
            Plot {name}
          </button>
        ))}
      </span>
    </Empty>
  );
}
