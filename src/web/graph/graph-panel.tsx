import { useSignal } from '@preact/signals';
import { Scan } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import type { WalkSpec } from '../../client/index.js';
import { SubjectInput } from '../panels/subject-input.js';
import { radix } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { endedEarly } from '../variables/cuts.js';
import { counted } from '../variables/format.js';
import { IconButton } from '../widgets/icon-button.js';
import { Empty, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { Canvas, type View } from './canvas.js';
import { diagramOf } from './diagram.js';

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
  const view = useSignal<View | 'whole' | undefined>(undefined);
  const fit = (): void => {
    view.value = 'whole';
  };
  useLayoutEffect(() => {
    view.value = undefined;
  }, [subject]);
  const { value: walk, error } = useAnswer(
    focus && ((signal) => bench.variables.read(subject, BUDGETS, signal)),
    [focus, subject],
  );
  const diagram = useMemo(() => diagramOf(walk?.nodes ?? [], radix.value), [walk, radix.value]);
  const isCut = diagram.isCut || (walk && endedEarly(walk));
  const omissions = [
    isCut && `Only the nearest ${counted(diagram.boxes.length, 'object')}`,
    diagram.unlinked > 0 && `${counted(diagram.unlinked, 'variable')} with no arrow left out`,
  ];
  return (
    <>
      <div class="tools">
        <SubjectInput
          panel="graph"
          label="Variable to draw"
          placeholder="All locals; or type an expression"
        />
        <span class="muted grow end">{omissions.filter(Boolean).join('; ')}</span>
        <IconButton icon={Scan} label="Fit the graph" onClick={fit} />
      </div>
      <Problem text={error} />
      {diagram.boxes.length > 0 ? (
        <Canvas diagram={diagram} view={view} isStale={Boolean(error) || !bench.stack.frame.value} />
      ) : (
        !error && (
          <Empty>{focus ? walk && 'There is nothing to draw here.' : 'Shown when the program stops.'}</Empty>
        )
      )}
    </>
  );
}
