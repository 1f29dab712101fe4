/** Dagre stacks unconnected parts in one column, which suits no wide pane. This sets them in rows. */
import type { Point } from '@dagrejs/dagre';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Width to height, about that of the panel. */
const SHAPE = 3;

interface Packing extends Size {
  /** Each part's top left corner, in the parts' order. */
  readonly corners: Point[];
}

/** Of the ways to end the first row, takes the one that lets the whole be drawn largest. */
export function pack(parts: readonly Size[]): Packing {
  const extent = ({ width, height }: Size): number => Math.max(width, height * SHAPE);
  let best = inRows(parts, 0);
  let limit = 0;
  for (const { width } of parts) {
    limit += width;
    const packing = inRows(parts, limit);
    if (extent(packing) < extent(best)) best = packing;
  }
  return best;
}

function inRows(parts: readonly Size[], limit: number): Packing {
  let [x, y, width, height] = [0, 0, 0, 0];
  const corners = parts.map((part) => {
    if (x + part.width > limit) [x, y] = [0, height];
    const corner = { x, y };
    x += part.width;
    width = Math.max(width, x);
    height = Math.max(height, y + part.height);
    return corner;
  });
  return { corners, width, height };
}
