import type { VNode } from 'preact';
import { subjectNamed } from '../state/variables.js';
import { type SubjectPanel, useWorkbench } from '../state/workbench.js';
import { Row } from '../variables/rows.js';
import { Empty } from '../widgets/splash.js';

interface Props {
  readonly panel: SubjectPanel;
  /** The item of a row's menu that leads here. */
  readonly item: string;
  /** Stands before each name. */
  readonly verb: string;
  readonly suits: (row: Row) => boolean;
}

/** What a panel shows until it has a subject: the locals that would suit it. */
export function Suggestions({ panel, item, verb, suits }: Props): VNode {
  const bench = useWorkbench();
  const locals = bench.variables.locals.lines.value
    .filter((line) => line instanceof Row)
    .filter((row) => !row.parent && !row.isAmbiguous && suits(row));
  return (
    <Empty>
      Type an expression, or choose {item} in a variable's menu.
      <span class="suggestions">
        {locals.map(({ node: { name } }) => (
          <button key={name} type="button" onClick={() => bench.inspect(panel, subjectNamed(name))}>
            {verb} {name}
          </button>
        ))}
      </span>
    </Empty>
  );
}
