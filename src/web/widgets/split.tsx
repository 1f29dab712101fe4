import type { ComponentChild, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { browserSignal } from '../state/stored.js';

export interface Need {
  readonly pixels: number;
  readonly isEmpty: boolean;
}

interface Props {
  /** Names the divider, and the size that is remembered. */
  readonly name: string;
  readonly direction: 'row' | 'column';
  /** The first pane's share, in percent. */
  readonly initial: number;
  /** Gives all the room to one pane; the other keeps its state. */
  readonly only?: 'first' | 'second';
  /** The pixels that each pane's content needs. It gives up the rest, unless the user has sized a pane that is in use. */
  readonly needs?: readonly [first: Need | undefined, second: Need | undefined];
  readonly children: [ComponentChild, ComponentChild];
}

const SMALLEST = 8;
const KEY_STEP = 2;
const shares = browserSignal<Readonly<Record<string, number>>>('panes', {});

/** Two panes, with a divider that is moved by pointer or arrow keys. A double click resets it. */
export function Split({ name, direction, initial, only, needs, children }: Props): VNode {
  const element = useRef<HTMLDivElement>(null);
  const share = shares.value[name] ?? initial;
  const styleOf = (grow: number, need: Need | undefined): Record<string, string | number> => {
    const givesWay = need && !only && (need.isEmpty || !(name in shares.value));
    return {
      flexGrow: grow,
      [direction === 'row' ? 'maxWidth' : 'maxHeight']: givesWay ? `${need.pixels}px` : '',
    };
  };
  const reset = (): void => {
    const { [name]: _, ...others } = shares.value;
    shares.value = others;
  };
  const resize = (to: number): void => {
    shares.value = { ...shares.value, [name]: Math.max(SMALLEST, Math.min(100 - SMALLEST, to)) };
  };
  const drag = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    if (!(currentTarget as Element).hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = (element.current as HTMLElement).getBoundingClientRect();
    resize(100 * (direction === 'row' ? (clientX - left) / width : (clientY - top) / height));
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const sign = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[key];
    if (sign) resize(share + sign * KEY_STEP);
  };
  return (
    <div ref={element} class={direction === 'row' ? 'split' : 'split down'}>
      <div class="pane" hidden={only === 'second'} style={styleOf(share, needs?.[0])}>
        {children[0]}
      </div>
      <hr
        class="divider"
        hidden={only !== undefined}
        tabIndex={0}
        aria-label={`Resize ${name}`}
        aria-orientation={direction === 'row' ? 'vertical' : 'horizontal'}
        aria-valuenow={Math.round(share)}
        onPointerDown={(event) => {
          event.preventDefault();
          event.currentTarget.setPointerCapture(event.pointerId);
        }}
        onPointerMove={drag}
        onDblClick={reset}
        onKeyDown={onKeyDown}
      />
      <div class="pane" hidden={only === 'first'} style={styleOf(100 - share, needs?.[1])}>
        {children[1]}
      </div>
    </div>
  );
}
