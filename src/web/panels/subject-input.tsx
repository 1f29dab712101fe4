import type { VNode } from 'preact';
import { subjectNamed } from '../state/variables.js';
import { type SubjectPanel, useWorkbench } from '../state/workbench.js';
import { CodeInput } from '../widgets/code-input.js';

interface Props {
  readonly panel: SubjectPanel;
  readonly label: string;
  readonly placeholder?: string;
}

/** Chooses what a panel follows. */
export function SubjectInput({ panel, label, placeholder }: Props): VNode {
  const bench = useWorkbench();
  const shown = bench.subjects.value[panel]?.label;
  const choose = (text: string): void => {
    if (text !== shown) bench.inspect(panel, text ? subjectNamed(text) : undefined);
  };
  return (
    <CodeInput key={shown} label={label} placeholder={placeholder} initial={shown} keep onEnter={choose} />
  );
}
