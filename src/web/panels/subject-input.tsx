import type { VNode } from 'preact';
import { useWorkbench } from '../state/workbench.js';
import { CodeInput } from '../widgets/code-input.js';

interface Props {
  readonly panel: 'graph' | 'plot';
  readonly label: string;
  readonly placeholder?: string;
}

/** Chooses what the graph or the plot follows. */
export function SubjectInput({ panel, label, placeholder }: Props): VNode {
  const bench = useWorkbench();
  const shown = bench.subjects.value[panel]?.label;
  const choose = (text: string): void => {
    if (text !== shown) bench.inspect(panel, text ? { expression: text, path: [], label: text } : undefined);
  };
  return (
    <CodeInput key={shown} label={label} placeholder={placeholder} initial={shown} keep onEnter={choose} />
  );
}
