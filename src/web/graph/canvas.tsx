import type { Signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { usePaneSize } from '../widgets/use-pane-size.js';
import type { Diagram } from './diagram.js';
import {
  clipped,
  type Drawing,
  FIELD_HEIGHT,
  fieldY,
  INDENT,
  isForest,
  layOut,
  PADDING,
  type PlacedBox,
  TITLE_HEIGHT,
} from './layout.js';
import type { Size } from './packing.js';

/** Where the drawing lies in its pane. */
export interface View {
  readonly x: number;
  readonly y: number;
  readonly scale: number;
}

interface Props {
  readonly diagram: Diagram;
  /** Undefined fits the drawing to the pane as far as it stays legible; `whole`, however small it gets. */
  readonly view: Signal<View | 'whole' | undefined>;
  readonly isStale: boolean;
}

/** A drawing that would have to be smaller than this to fit is shown from its start instead. */
const SMALLEST_FIT = 0.5;
/** Below this size a tree is turned to run downwards, if that makes it larger. */
const GOOD_FIT = 0.85;
const PAN_STEP = 60;
const ZOOM_STEP = 1.25;

/** Dragging and the arrow keys move it; the wheel, + and - zoom. */
export function Canvas({ diagram, view, isStale }: Props): VNode {
  const element = useRef<HTMLDivElement>(null);
  const pane = usePaneSize(element);

  const across = useMemo(() => layOut(diagram), [diagram]);
  const mayTurn = scaleFor(across, pane) < GOOD_FIT;
  const down = useMemo(() => mayTurn && isForest(diagram) && layOut(diagram, true), [diagram, mayTurn]);
  const drawing =
    down && scaleFor(down, pane) > Math.max(SMALLEST_FIT, scaleFor(across, pane)) ? down : across;
  const current = (): View =>
    typeof view.value === 'object' ? view.value : fitted(drawing, pane, view.value ? 0 : SMALLEST_FIT);
  const pan = (dx: number, dy: number): void => {
    const { x, y, scale } = current();
    view.value = { x: x + dx, y: y + dy, scale };
  };
  const zoom = (by: number, atX = pane.width / 2, atY = pane.height / 2): void => {
    const { x, y, scale } = current();
    const factor = Math.max(0.05, Math.min(3, scale * by)) / scale;
    view.value = { x: atX - (atX - x) * factor, y: atY - (atY - y) * factor, scale: scale * factor };
  };
  const keys: Record<string, () => void> = {
    ArrowLeft: () => pan(PAN_STEP, 0),
    ArrowRight: () => pan(-PAN_STEP, 0),
    ArrowUp: () => pan(0, PAN_STEP),
    ArrowDown: () => pan(0, -PAN_STEP),
    '+': () => zoom(ZOOM_STEP),
    '=': () => zoom(ZOOM_STEP),
    '-': () => zoom(1 / ZOOM_STEP),
  };
  const behaviour = {
    tabIndex: 0,
    onKeyDown: ({ key }: KeyboardEvent): void => keys[key]?.(),
    onPointerDown: ({ pointerId }: PointerEvent): void => element.current?.setPointerCapture(pointerId),
    onPointerMove: ({ pointerId, movementX, movementY }: PointerEvent): void => {
      if (element.current?.hasPointerCapture(pointerId)) pan(movementX, movementY);
    },
    onWheel: (event: WheelEvent): void => {
      event.preventDefault();
      const { left, top } = (element.current as HTMLElement).getBoundingClientRect();
      zoom(Math.exp(-event.deltaY / 500), event.clientX - left, event.clientY - top);
    },
  };

  const { x, y, scale } = current();
  const shapes = useMemo(() => <Shapes drawing={drawing} />, [drawing]);
  return (
    <div ref={element} class={isStale ? 'graph stale' : 'graph at-stop'} {...behaviour}>
      <svg role="img" aria-label={`${drawing.boxes.length} objects and ${drawing.arrows.length} pointers`}>
        <marker
          id="arrow-head"
          viewBox="0 0 8 8"
          refX="7.5"
          refY="4"
          markerWidth="6"
          markerHeight="6"
          orient="auto"
        >
          <path d="M0 0L8 4L0 8z" />
        </marker>
        <g transform={`translate(${x} ${y}) scale(${scale})`}>{shapes}</g>
      </svg>
    </div>
  );
}

function scaleFor({ width, height }: Drawing, pane: Size): number {
  return Math.min(1.1, pane.width / width, pane.height / height);
}

function fitted(drawing: Drawing, pane: Size, smallest: number): View {
  const {
    width,
    height,
    boxes: [first],
  } = drawing;
  const whole = scaleFor(drawing, pane);
  const scale = whole < smallest ? GOOD_FIT : whole;
  const spareY = pane.height - height * scale;
  const aroundFirst = Math.max(spareY, Math.min(0, pane.height / 2 - (first?.y ?? 0) * scale));
  return {
    x: Math.max(0, (pane.width - width * scale) / 2),
    y: spareY >= 0 ? spareY / 2 : aroundFirst,
    scale,
  };
}

function Shapes({ drawing }: { drawing: Drawing }): VNode {
  return (
    <>
      {drawing.boxes.map((box) => (
        <BoxShape key={box.id} box={box} />
      ))}
      {drawing.arrows.map(({ start, path }) => (
        <g key={path} class="edge">
          <path d={path} marker-end="url(#arrow-head)" />
          <circle cx={start.x} cy={start.y} r="3" />
        </g>
      ))}
    </>
  );
}

function BoxShape({ box }: { box: PlacedBox }): VNode {
  const { x, y, width, height, title } = box;
  return (
    <g class={box.isRoot ? 'box root' : 'box'} transform={`translate(${x} ${y})`}>
      <rect class="body" width={width} height={height} rx="5" />
      {title && (
        <>
          <path
            class="head"
            d={`M0.5 ${TITLE_HEIGHT}V5q0-4.5 4.5-4.5H${width - 5}q4.5 0 4.5 4.5V${TITLE_HEIGHT}z`}
          />
          <text class="title" x={PADDING} y={fieldY(box, -1)}>
            <title>{title}</title>
            {clipped(title)}
          </text>
        </>
      )}
      {box.fields.map(({ depth, name, value, kind, changed }, index) => {
        const middle = fieldY(box, index);
        return (
          <g key={middle}>
            {changed && (
              <rect
                class="mark"
                x="1"
                y={middle - FIELD_HEIGHT / 2}
                width={width - 2}
                height={FIELD_HEIGHT}
              />
            )}
            <text class={kind ? 'name' : 'muted'} x={PADDING + depth * INDENT} y={middle}>
              {clipped(name)}
            </text>
            <text class={`value ${kind}`} x={width - PADDING} y={middle}>
              {value !== clipped(value) && <title>{value}</title>}
              {clipped(value)}
            </text>
          </g>
        );
      })}
    </g>
  );
}
