/** Dagre stacks unconnected parts in one column, which suits no wide pane. This sets them in rows. */
import type { Point } from '@dagrejs/dagre';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Width to height, about that of the panel. */
const SHAPE = 2.6;

/** Each part's top left corner, in the parts' order, and the size of the whole. */
export function pack(parts: readonly Size[]): Size & { corners: Point[] } {
  const area = parts.reduce((sum, { width, height }) => sum + width * height, 0);
  const limit = Math.max(Math.sqrt(area * SHAPE), ...parts.map(({ width }) => width));
  let [x, y, width, height] = [0, 0, 0, 0];
  const corners = parts.map((part) => {
    if (x + part.width / 2 > limit) [x, y] = [0, height];
    const corner = { x, y };
    x += part.width;
    width = Math.max(width, x);
    height = Math.max(height, y + part.height);
    return corner;
  });
  return { corners, width, height };
}
