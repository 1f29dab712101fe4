import { syntaxTree } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { hoverTooltip, type Tooltip } from '@codemirror/view';
import { render, type VNode } from 'preact';
import { subjectNamed } from '../state/variables.js';
import type { Workbench } from '../state/workbench.js';
import { VariableTree } from '../variables/tree.js';
import { TreeView } from '../variables/tree-view.js';
import { ROW_HEIGHT } from '../widgets/virtual-list.js';
import { expressionAt } from './expression-at.js';
import { setMarks } from './marks.js';

const HOVER_MS = 300;
const MOST_ROWS = 12;
const VIEWER_BUDGETS = { maxDepth: 3, maxChildren: 20, followPointers: true, notes: true };

/** Shows the value of the expression under the pointer, as a tree that can be opened further. */
export function valuesOnHover(bench: Workbench): Extension {
  return hoverTooltip(
    async ({ state }, position): Promise<Tooltip | null> => {
      const line = state.doc.lineAt(position);
      const span = expressionAt(line.text, position - line.from);
      if (!span || /comment|string/i.test(syntaxTree(state).resolveInner(position).name)) return null;
      const tree = await treeOf(bench, line.text.slice(span.from, span.to)).catch(() => undefined);
      const [root] = tree?.roots ?? [];
      if (!tree || !root || root.node.kind === 'error') return null;
      const create: Tooltip['create'] = () => {
        const dom = document.createElement('div');
        render(<HoverTree tree={tree} />, dom);
        const destroy = (): void => {
          tree.freeze();
          render(null, dom);
        };
        return { dom, destroy };
      };
      return { pos: line.from + span.from, end: line.from + span.to, create };
    },
    { hoverTime: HOVER_MS, hideOn: ({ effects }) => effects.some((effect) => effect.is(setMarks)) },
  );
}

async function treeOf(bench: Workbench, expression: string): Promise<VariableTree | undefined> {
  const focus = bench.stack.focus.value;
  if (!focus) return undefined;
  if (bench.viewOnly) {
    if (!bench.variables.locals.roots.some(({ node }) => node.name === expression)) return undefined;
    return VariableTree.of(await bench.variables.read(subjectNamed(expression), VIEWER_BUDGETS));
  }
  const tree = bench.variables.newTree();
  await tree.show({ expressions: [expression], ...focus });
  const [root] = tree.roots;
  if (root && tree.canExpand(root)) tree.setOpen(root, true);
  return tree;
}

function HoverTree({ tree }: { tree: VariableTree }): VNode {
  const height = `${Math.min(tree.lines.value.length, MOST_ROWS) * ROW_HEIGHT}px`;
  return (
    <div class={tree.roots[0]?.isExpandable ? 'hover-tree wide' : 'hover-tree'} style={{ height }}>
      <TreeView tree={tree} label="Value under the pointer" />
    </div>
  );
}
