import type { LucideIcon } from 'lucide-preact';
import type { VNode } from 'preact';

interface Props {
  readonly icon: LucideIcon;
  readonly label: string;
  readonly keys?: string;
  readonly class?: string;
  readonly disabled?: boolean;
  readonly pressed?: boolean;
  readonly onClick: (event: MouseEvent) => void;
}

/** A disabled one stays focusable, so that the keyboard is not thrown out of the toolbar at each step. */
export function IconButton({ icon: Icon, label, keys, disabled, pressed, onClick, ...rest }: Props): VNode {
  return (
    <button
      type="button"
      class={`icon ${rest.class ?? ''}`}
      aria-label={label}
      aria-disabled={disabled}
      aria-pressed={pressed}
      title={keys ? `${label} (${keys})` : label}
      onClick={(event) => disabled || onClick(event)}
    >
      <Icon size={16} aria-hidden />
    </button>
  );
}
