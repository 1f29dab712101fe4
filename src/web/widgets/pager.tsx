import { ChevronLeft, ChevronRight } from 'lucide-preact';
import type { VNode } from 'preact';
import { IconButton } from './icon-button.js';

interface Props {
  /** What is paged through, in the plural. */
  readonly noun: string;
  readonly first: number;
  readonly size: number;
  readonly total: number;
  readonly onMove: (first: number) => void;
}

/** Says which part of many is shown, and leads to the others. Nothing is drawn if all fit. */
export function Pager({ noun, first, size, total, onMove }: Props): VNode | null {
  if (total <= size) return null;
  return (
    <span class="pager">
      <IconButton
        icon={ChevronLeft}
        label={`Earlier ${noun}`}
        disabled={first === 0}
        onClick={() => onMove(first - size)}
      />
      {first + 1}–{Math.min(first + size, total)} of {total} {noun} drawn
      <IconButton
        icon={ChevronRight}
        label={`Later ${noun}`}
        disabled={first + size >= total}
        onClick={() => onMove(first + size)}
      />
    </span>
  );
}
