import type { Signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { usePaneSize } from '../widgets/use-pane-size.js';

export interface Pixel {
  readonly x: number;
  readonly y: number;
}

interface Props {
  readonly label: string;
  readonly image: ImageData;
  /** Screen pixels for each of its own. Undefined fits it to the pane. */
  readonly zoom: number | undefined;
  /** The pixel under the pointer, or that the arrow keys have led to. */
  readonly chosen: Signal<Pixel | undefined>;
}

const STEPS: Readonly<Record<string, Pixel>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const MARGIN = 12;

export function PictureView({ label, image, zoom, chosen }: Props): VNode {
  const host = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const ring = useRef<HTMLSpanElement>(null);
  const isPointing = useRef(false);
  const pane = usePaneSize(host);
  const { width, height } = image;
  const scale = zoom ?? Math.max(0, Math.min((pane.width - MARGIN) / width, (pane.height - MARGIN) / height));
  const pixel = chosen.value;
  useLayoutEffect(() => canvas.current?.getContext('2d')?.putImageData(image, 0, 0), [image]);
  // Zooming keeps the chosen pixel in the middle.
  useLayoutEffect(() => ring.current?.scrollIntoView({ block: 'center', inline: 'center' }), [zoom]);
  useLayoutEffect(() => {
    if (!isPointing.current) ring.current?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    isPointing.current = false;
  }, [pixel]);

  const choose = (x: number, y: number): void => {
    const within = (value: number, size: number): number =>
      Math.max(0, Math.min(size - 1, Math.floor(value)));
    chosen.value = { x: within(x, width), y: within(y, height) };
  };
  const point = ({ offsetX, offsetY }: PointerEvent): void => {
    isPointing.current = true;
    choose(offsetX / scale, offsetY / scale);
  };
  const keyboard = {
    tabIndex: 0,
    onKeyDown: (event: KeyboardEvent): void => {
      const step = STEPS[event.key];
      if (!step) return;
      event.preventDefault();
      choose(pixel ? pixel.x + step.x : 0, pixel ? pixel.y + step.y : 0);
    },
  };
  const pixels = (length: number): string => `${length * scale}px`;
  return (
    <div ref={host} class="picture" {...keyboard}>
      <div style={{ width: pixels(width), height: pixels(height) }}>
        <canvas
          ref={canvas}
          class={scale < 1 ? undefined : 'enlarged'}
          role="img"
          aria-label={label}
          width={width}
          height={height}
          onPointerMove={point}
          onPointerDown={point}
        />
        {pixel && pixel.x < width && pixel.y < height && (
          <span
            ref={ring}
            style={{ left: pixels(pixel.x), top: pixels(pixel.y), width: pixels(1), height: pixels(1) }}
          />
        )}
      </div>
    </div>
  );
}
