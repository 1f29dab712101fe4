import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { IconButton } from './icon-button.js';

interface Props {
  readonly title: string;
  readonly class?: string;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

/** Modal for as long as it is rendered. A child marked `data-first` takes the keyboard. */
export function Dialog({ title, onClose, children, ...rest }: Props): VNode {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = element.current as HTMLDialogElement;
    dialog.showModal();
    dialog.querySelector<HTMLElement>('[data-first]')?.focus();
    return () => dialog.close();
  }, []);
  return (
    <dialog
      ref={element}
      class={rest.class}
      aria-label={title}
      onCancel={onClose}
      onPointerDown={({ target }) => target === element.current && onClose()}
    >
      <div class="dialog-body">
        <div class="dialog-title">
          <h2>{title}</h2>
          <IconButton icon={X} label="Close" keys="Esc" onClick={onClose} />
        </div>
        {children}
      </div>
    </dialog>
  );
}
