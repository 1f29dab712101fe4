import { useSignal } from '@preact/signals';
import { Scan } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import type { WalkSpec } from '../../client/index.js';
import { SubjectInput } from '../panels/subject-input.js';
import { radix } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { IconButton } from '../widgets/icon-button.js';
import { Empty, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { Canvas, type View } from './canvas.js';
import { diagramOf } from './diagram.js';
import { layOut } from './layout.js';

/** Level order spends the budget on what is near the variable. */
const BUDGETS: WalkSpec = {
  followPointers: true,
  order: 'level',
  maxNodes: 4000,
  maxChildren: 32,
  maxString: 200,
};

export function GraphPanel(): VNode {
  const bench = useWorkbench();
  const focus = bench.stack.focus.value;
  const subject = bench.subjects.value.graph;
  const view = useSignal<View | undefined>(undefined);
  const fit = (): void => {
    view.value = undefined;
  };
  useLayoutEffect(fit, [subject]);
  const { value: walk, error } = useAnswer(
    focus && ((signal) => bench.variables.read(subject, BUDGETS, signal)),
    [focus, subject],
  );
  const diagram = useMemo(() => diagramOf(walk?.nodes ?? [], radix.value), [walk, radix.value]);
  const drawing = useMemo(() => diagram.boxes.length > 0 && layOut(diagram), [diagram]);
  return (
    <>
      <div class="tools">
        <SubjectInput
          panel="graph"
          label="Variable to draw"
          placeholder="All locals; or type an expression"
        />
        <span class="muted grow end">
          {diagram.isCut && `Only the nearest ${diagram.boxes.length} objects`}
        </span>
        <IconButton icon={Scan} label="Fit the graph" onClick={fit} />
      </div>
      <Problem text={error} />
      {drawing ? (
        <Canvas drawing={drawing} view={view} isStale={Boolean(error) || !bench.stack.frame.value} />
      ) : (
        !error && (
          <Empty>{focus ? walk && 'There is nothing to draw here.' : 'Shown when the program stops.'}</Empty>
        )
      )}
    </>
  );
}
