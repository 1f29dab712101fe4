import 'uplot/dist/uPlot.min.css';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import UPlot from 'uplot';
import { theme, themeValue } from '../state/theme.js';
import type { Series } from './series.js';

interface Props {
  readonly label: string;
  readonly xLabel: string;
  /** Rising; positions from 0 by default. */
  readonly x?: readonly number[];
  /** One that is `faint` is drawn dashed and grey. */
  readonly series: readonly (Series & { readonly faint?: boolean })[];
  /** Which colour the first line takes, where several charts stand together. */
  readonly firstColour?: number;
  readonly onPick?: (index: number) => void;
}

const COLOURS = ['accent', 'number', 'string', 'keyword', 'type', 'danger', 'warning', 'text'];
const WHOLE_STEPS = Array.from({ length: 10 }, (_, power) =>
  [1, 2, 5].map((step) => step * 10 ** power),
).flat();

/** Lines over a whole-number axis. Dragging zooms in and a double click zooms out. */
export function Chart({ label, xLabel, x, series, firstColour = 0, onPick }: Props): VNode {
  const element = useRef<HTMLElement>(null);
  const plot = useRef<UPlot | undefined>(undefined);
  const pick = useRef(onPick);
  pick.current = onPick;
  const shape = JSON.stringify([theme.value, xLabel, firstColour, series.map((line) => line.label)]);

  useLayoutEffect(() => {
    const host = element.current as HTMLElement;
    const chart = new UPlot(optionsFor(xLabel, series, firstColour), [[], ...series.map(() => [])], host);
    chart.over.addEventListener('click', () => {
      if (typeof chart.cursor.idx === 'number') pick.current?.(chart.cursor.idx);
    });
    const legend = host.querySelector('.u-legend') as HTMLElement;
    const observer = new ResizeObserver(() => {
      const height = Math.max(60, host.clientHeight - legend.offsetHeight);
      requestAnimationFrame(() => chart.setSize({ width: host.clientWidth, height }));
    });
    observer.observe(host);
    observer.observe(legend);
    plot.current = chart;
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [shape]);

  useLayoutEffect(() => {
    const chart = plot.current as UPlot;
    const length = Math.max(...series.map(({ values }) => values.length));
    const positions = x ? [...x] : Array.from({ length }, (_, index) => index);
    const { min = 0, max = 0 } = chart.scales.x ?? {};
    const [old] = chart.data;
    const isZoomed =
      old.length === positions.length && (min > (old[0] ?? 0) || max < (old[old.length - 1] ?? 0));
    chart.setData([positions, ...series.map(({ values }) => values)], !isZoomed);
    if (isZoomed) chart.setScale('x', { min, max });
  }, [shape, x, series]);

  return <figure ref={element} class="chart" aria-label={label} />;
}

function optionsFor(xLabel: string, series: Props['series'], firstColour: number): UPlot.Options {
  const lines = { stroke: themeValue('line'), width: 1 };
  const axis = { stroke: themeValue('muted'), font: `11px ${themeValue('sans')}`, grid: lines, ticks: lines };
  const short = new Intl.NumberFormat('en', { maximumSignificantDigits: 10, useGrouping: false });
  const tick = (value: number): string =>
    value !== 0 && (Math.abs(value) >= 1e7 || Math.abs(value) < 1e-4)
      ? value.toExponential(1)
      : short.format(value);
  const widthFor = (_: UPlot, labels: string[] | null): number =>
    Math.max(56, 20 + 7 * Math.max(0, ...(labels ?? []).map(({ length }) => length)));
  return {
    width: 100,
    height: 60,
    padding: [10, 16, 0, 0],
    scales: { x: { time: false } },
    axes: [
      { ...axis, size: 22, gap: 2, ticks: { ...lines, size: 4 }, incrs: WHOLE_STEPS },
      { ...axis, size: widthFor, space: 20, values: (_, values) => values.map(tick) },
    ],
    series: [
      { label: xLabel },
      ...series.map(({ label, faint }, index): UPlot.Series => {
        const stroke = themeValue(
          faint ? 'muted' : (COLOURS[(firstColour + index) % COLOURS.length] as string),
        );
        return {
          label,
          stroke,
          width: faint ? 1 : 1.75,
          dash: faint ? [4, 4] : undefined,
          fill: index === 0 && series.every((line, at) => at === 0 || line.faint) ? `${stroke}1c` : undefined,
          points: faint ? { show: false } : { size: 4, fill: stroke },
          value: (_, value) => (value === null || value === undefined ? '–' : String(value)),
        };
      }),
    ],
  };
}
