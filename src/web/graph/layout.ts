/** Gives a diagram's boxes their places, and its arrows their paths. */
import { Graph, layout, type Point } from '@dagrejs/dagre';
import type { Arrow, Box, Diagram, Port } from './diagram.js';
import { pack } from './packing.js';

export const FIELD_HEIGHT = 18;
export const TITLE_HEIGHT = 20;
export const PADDING = 8;
export const INDENT = 10;
/** Of the 11-pixel monospaced text; common fonts are a little narrower. */
const CHARACTER_WIDTH = 6.7;
const LONGEST_TEXT = 30;
const LOOP_REACH = 34;
const DROP_REACH = 22;

type Part = Pick<Diagram, 'boxes' | 'arrows'>;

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

/** Whether no box has two arrows to it, and every arrow leads on to a box not met before. */
export function isForest({ boxes, arrows }: Part): boolean {
  const order = new Map(boxes.map(({ id }, index) => [id, index]));
  const leadsOn = ({ from, to }: Arrow): boolean => (order.get(from.box) ?? 0) < (order.get(to.box) ?? 0);
  return hasSingleParents(arrows) && arrows.every(leadsOn);
}

function hasSingleParents(arrows: readonly Arrow[]): boolean {
  return new Set(arrows.map(({ to }) => to.box)).size === arrows.length;
}

/** From left to right, unless it is `downwards`, which only a forest can be. */
export function layOut(diagram: Diagram, downwards = false): Drawing {
  const parts = partsOf(diagram).map((part) => ({ part, graph: arrange(part, downwards) }));
  const sizes = parts.map(({ graph }) => ({ width: 0, height: 0, ...graph.graph() }));
  const { corners, width, height } = pack(sizes);
  const drawn = parts.map(({ part, graph }, index) => draw(part, graph, corners[index] as Point, downwards));
  return {
    width,
    height,
    boxes: drawn.flatMap(({ boxes }) => boxes),
    arrows: drawn.flatMap(({ arrows }) => arrows),
  };
}

/** The groups of boxes that no arrow joins, in the order of their first boxes. */
function partsOf({ boxes, arrows }: Diagram): Part[] {
  const groupOf = new Map(boxes.map(({ id }) => [id, id]));
  for (const { from, to } of arrows) {
    const [kept, merged] = [groupOf.get(from.box) as number, groupOf.get(to.box)];
    for (const [id, group] of groupOf) if (group === merged) groupOf.set(id, kept);
  }
  return [...new Set(groupOf.values())].map((group) => ({
    boxes: boxes.filter(({ id }) => groupOf.get(id) === group),
    arrows: arrows.filter(({ from }) => groupOf.get(from.box) === group),
  }));
}

function edgeOf({ from, to }: Arrow, index: number): { v: string; w: string; name: string } {
  return { v: String(from.box), w: String(to.box), name: String(index) };
}

function arrange({ boxes, arrows }: Part, downwards: boolean): Graph {
  const graph = new Graph({ multigraph: true });
  graph.setGraph(
    downwards
      ? { rankdir: 'TB', nodesep: 8, edgesep: 4, ranksep: 18, marginx: 10, marginy: 6 }
      : { rankdir: 'LR', nodesep: 16, edgesep: 10, ranksep: 44, marginx: LOOP_REACH, marginy: 14 },
  );
  for (const box of boxes) graph.setNode(String(box.id), sizeOf(box));
  for (const [index, arrow] of arrows.entries()) {
    if (arrow.from.box !== arrow.to.box) graph.setEdge(edgeOf(arrow, index), {});
  }
  // A tree is drawn in the order of its fields, left before right. Anything else is untangled.
  layout(graph, { disableOptimalOrderHeuristic: hasSingleParents(arrows), useDynamic: false });
  return graph;
}

function draw(
  { boxes, arrows }: Part,
  graph: Graph,
  corner: Point,
  downwards: boolean,
): Pick<Drawing, 'boxes' | 'arrows'> {
  const moved = ({ x, y }: Point): Point => ({ x: corner.x + x, y: corner.y + y });
  const placed = new Map<number, PlacedBox>();
  for (const box of boxes) {
    const { x, y, width, height } = graph.node(String(box.id));
    placed.set(box.id, { ...box, ...moved({ x: x - width / 2, y: y - height / 2 }), width, height });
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
    if (downwards) {
      const target = placed.get(arrow.to.box) as PlacedBox;
      const end = { x: middleOf(target), y: target.y };
      const source = placed.get(arrow.from.box) as PlacedBox;
      if (end.x === middleOf(source) && arrow.from.field === source.fields.length - 1) {
        const start = { x: end.x, y: source.y + source.height };
        return { ...arrow, start, path: `M${start.x} ${start.y}V${end.y}` };
      }
      const isRight = end.x >= middleOf(source);
      const start = side(arrow.from, isRight);
      const bend = isRight ? Math.max(end.x, start.x + DROP_REACH) : Math.min(end.x, start.x - DROP_REACH);
      const path = `M${start.x} ${start.y}C${bend} ${start.y} ${end.x} ${end.y - DROP_REACH} ${end.x} ${end.y}`;
      return { ...arrow, start, path };
    }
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
    const between: Point[] = graph.edge(edgeOf(arrow, index)).points.slice(1, -1).map(moved);
    const points = [...leaving, ...(between.length > 1 ? between : []), ...arriving];
    return { ...arrow, start: leaving[0] as Point, path: curveThrough(points) };
  });
  return { boxes: [...placed.values()], arrows: paths };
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
