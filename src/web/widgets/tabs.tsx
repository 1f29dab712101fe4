import type { ComponentChildren, VNode } from 'preact';

interface Props<T extends string> {
  readonly label: string;
  readonly tabs: readonly (readonly [value: T, content: ComponentChildren])[];
  readonly value: T;
  readonly onChange: (value: T) => void;
}

export function Tabs<T extends string>({ label, tabs, value, onChange }: Props<T>): VNode {
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowRight: 1, ArrowLeft: tabs.length - 1 }[event.key];
    if (!step) return;
    const to = (tabs.findIndex(([name]) => name === value) + step) % tabs.length;
    ((event.currentTarget as HTMLElement).children[to] as HTMLElement).focus();
    onChange(tabs[to]?.[0] ?? value);
  };
  return (
    <div class="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
      {tabs.map(([name, content]) => (
        <button
          key={name}
          type="button"
          role="tab"
          aria-selected={name === value}
          tabIndex={name === value ? 0 : -1}
          onClick={() => onChange(name)}
        >
          {content}
        </button>
      ))}
    </div>
  );
}
