import { signal } from '@preact/signals';
import { Check } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { movedBy } from './keys.js';

export interface MenuItem {
  readonly label: string;
  readonly keys?: string;
  readonly checked?: boolean;
  readonly run: () => void;
}

/** False leaves an item out. */
export type MenuItems = readonly (MenuItem | false | undefined)[];

interface OpenMenu {
  readonly items: MenuItem[];
  readonly x: number;
  readonly y: number;
  readonly opener: Element | null;
}

const MARGIN = 6;
const menu = signal<OpenMenu | undefined>(undefined);

/** Opens a menu at the pointer, or below an element. */
export function showMenu(at: MouseEvent | Element, all: MenuItems): void {
  const items = all.filter((item) => !!item);
  if (items.length === 0) return;
  const { left, bottom } =
    at instanceof Element ? at.getBoundingClientRect() : { left: at.clientX, bottom: at.clientY };
  if (at instanceof MouseEvent) at.preventDefault();
  menu.value = { items, x: left, y: bottom + 2, opener: document.activeElement };
}

export function MenuHost(): VNode | null {
  return menu.value ? <Menu {...menu.value} /> : null;
}

function Menu({ items, x, y, opener }: OpenMenu): VNode {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const box = element.current as HTMLDivElement;
    box.style.left = `${Math.max(0, Math.min(x, innerWidth - box.offsetWidth - MARGIN))}px`;
    box.style.top = `${Math.max(0, Math.min(y, innerHeight - box.offsetHeight - MARGIN))}px`;
    box.querySelector('button')?.focus();
    const closeOutside = ({ target }: Event): void => {
      if (!box.contains(target as Node)) menu.value = undefined;
    };
    addEventListener('pointerdown', closeOutside, true);
    return () => removeEventListener('pointerdown', closeOutside, true);
  }, [items]);

  const close = (): void => {
    menu.value = undefined;
    if (opener instanceof HTMLElement) opener.focus();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const buttons = [...(element.current as HTMLElement).querySelectorAll('button')];
    const to = movedBy(event.key, buttons.indexOf(event.target as HTMLButtonElement), buttons.length);
    if (to !== undefined) buttons[to]?.focus();
    else if (event.key === 'Escape' || event.key === 'Tab') close();
    else return;
    event.preventDefault();
  };
  return (
    <div ref={element} class="menu" role="menu" onKeyDown={onKeyDown}>
      {items.map(({ label, keys, checked, run }) => (
        <button
          key={label}
          type="button"
          {...(checked === undefined
            ? { role: 'menuitem' }
            : { role: 'menuitemcheckbox', 'aria-checked': checked })}
          tabIndex={-1}
          onPointerMove={({ currentTarget }) => currentTarget.focus()}
          onClick={() => {
            close();
            run();
          }}
        >
          <span class="tick">{checked && <Check size={14} aria-hidden />}</span>
          <span class="grow">{label}</span>
          {keys && <kbd aria-hidden>{keys}</kbd>}
        </button>
      ))}
    </div>
  );
}
