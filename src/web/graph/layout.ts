/** Gives a diagram's boxes their places, and its arrows their paths. */
import { Graph, layout, type Point } from '@dagrejs/dagre';
import type { Arrow, Box, Diagram, Port } from './diagram.js';

export const FIELD_HEIGHT = 18;
export const TITLE_HEIGHT = 20;
export const PADDING = 8;
export const INDENT = 10;
/** Of the 11-pixel monospaced text; common fonts are a little narrower. */
const CHARACTER_WIDTH = 6.7;
const LONGEST_TEXT = 30;
const LOOP_REACH = 34;

export interface PlacedBox extends Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly boxes: PlacedBox[];
  readonly arrows: (Arrow & { readonly start: Point; readonly path: string })[];
}

export function clipped(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
}

/** The middle of a field, or of the title, from its box's top. */
export function fieldY({ title }: Box, field: number): number {
  return field < 0 ? TITLE_HEIGHT / 2 : (title ? TITLE_HEIGHT : 0) + (field + 0.5) * FIELD_HEIGHT + 2;
}

export function layOut({ boxes, arrows }: Diagram): Drawing {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ rankdir: 'LR', nodesep: 16, edgesep: 10, ranksep: 44, marginx: LOOP_REACH, marginy: 14 });
  for (const box of boxes) graph.setNode(String(box.id), sizeOf(box));
  const edgeOf = ({ from, to }: Arrow, index: number): { v: string; w: string; name: string } => ({
    v: String(from.box),
    w: String(to.box),
    name: String(index),
  });
  for (const [index, arrow] of arrows.entries()) {
    if (arrow.from.box !== arrow.to.box) graph.setEdge(edgeOf(arrow, index), {});
  }
  // A tree is drawn in the order of its fields, left before right. Anything else is untangled.
  const isTree = new Set(arrows.map(({ to }) => to.box)).size === arrows.length;
  layout(graph, { disableOptimalOrderHeuristic: isTree, useDynamic: false });

  const placed = new Map<number, PlacedBox>();
  for (const box of boxes) {
    const { x, y, width, height } = graph.node(String(box.id));
    placed.set(box.id, { ...box, x: x - width / 2, y: y - height / 2, width, height });
  }
  const side = ({ box: id, field }: Port, isRight: boolean): Point => {
    const box = placed.get(id) as PlacedBox;
    return { x: box.x + (isRight ? box.width : 0), y: box.y + fieldY(box, field) };
  };
  // An arrow runs level until it has left its box's column, so as not to cross a wider box in it.
  const columns = new Map<number, number>();
  const middleOf = ({ x, width }: PlacedBox): number => Math.round(x + width / 2);
  for (const box of placed.values())
    columns.set(middleOf(box), Math.max(box.width, columns.get(middleOf(box)) ?? 0));
  const exit = (port: Port, isRight: boolean): Point[] => {
    const box = placed.get(port.box) as PlacedBox;
    const spare = ((columns.get(middleOf(box)) as number) - box.width) / 2;
    const edge = side(port, isRight);
    return spare > 0 ? [edge, { x: edge.x + (isRight ? spare : -spare), y: edge.y }] : [edge];
  };
  const paths = arrows.map((arrow, index) => {
    if (arrow.from.box === arrow.to.box) {
      const [start, end] = [side(arrow.from, true), side(arrow.to, true)];
      const bend = start.x + LOOP_REACH;
      return {
        ...arrow,
        start,
        path: `M${start.x} ${start.y}C${bend} ${start.y + 8} ${bend} ${end.y - 8} ${end.x} ${end.y}`,
      };
    }
    // An arrow that runs backwards leaves on the left and arrives on the right, so it crosses neither box.
    const isForward = side(arrow.from, true).x <= side(arrow.to, false).x;
    const [leaving, arriving] = [exit(arrow.from, isForward), exit(arrow.to, !isForward).reverse()];
    const between: Point[] = graph.edge(edgeOf(arrow, index)).points.slice(1, -1);
    const points = [...leaving, ...(between.length > 1 ? between : []), ...arriving];
    return { ...arrow, start: leaving[0] as Point, path: curveThrough(points) };
  });
  const { width = 0, height = 0 } = graph.graph();
  return { width, height, boxes: [...placed.values()], arrows: paths };
}

function sizeOf({ title, fields }: Box): { width: number; height: number } {
  const widths = fields.map(
    ({ depth, name, value }) =>
      depth * INDENT + (clipped(name).length + clipped(value).length + 2) * CHARACTER_WIDTH,
  );
  return {
    width: Math.ceil(Math.max(clipped(title).length * CHARACTER_WIDTH, ...widths)) + 2 * PADDING,
    height: (title ? TITLE_HEIGHT : 0) + fields.length * FIELD_HEIGHT + 4,
  };
}

/** Level at each point, as suits a drawing that runs from left to right. */
function curveThrough(points: Point[]): string {
  const steps = points.map(({ x, y }, index) => {
    const before = points[index - 1];
    if (!before) return `M${x} ${y}`;
    const middle = (before.x + x) / 2;
    return `C${middle} ${before.y} ${middle} ${y} ${x} ${y}`;
  });
  return steps.join('');
}
