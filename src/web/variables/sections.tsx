import { ArrowDownToLine, ChevronsDownUp, ChevronsUpDown, Parentheses, Settings2, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { IVarSearch } from '../../client/index.js';
import { SearchBox } from '../search/search-box.js';
import { attempt } from '../state/notices.js';
import { radix, showsCompilerMade } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { CodeInput } from '../widgets/code-input.js';
import { IconButton } from '../widgets/icon-button.js';
import { showMenu } from '../widgets/menu.js';
import { Section } from '../widgets/section.js';
import { Caveat, Empty, Problem } from '../widgets/splash.js';
import { Tabs } from '../widgets/tabs.js';
import { actionsFor } from './actions.js';
import { count, counted } from './format.js';
import type { VariableTree } from './tree.js';
import { TreeView } from './tree-view.js';

const RADIXES = [
  [10, 'Decimal'],
  [16, 'Hexadecimal'],
  [8, 'Octal'],
  [2, 'Binary'],
] as const;

const SCOPES = [
  ['Locals', 'Locals'],
  ['Globals', 'Globals'],
] as const;

export function LocalsSection(): VNode {
  const bench = useWorkbench();
  const { raw, showGlobals, locals, globals } = bench.variables;
  const { changeMarks } = bench;
  const scope = showGlobals.value ? 'Globals' : 'Locals';
  const tree = showGlobals.value ? globals : locals;
  const showOptions = ({ currentTarget }: MouseEvent): void =>
    showMenu(currentTarget as Element, [
      ...RADIXES.map(([base, label]) => ({
        label,
        checked: radix.value === base,
        run: () => {
          radix.value = base;
        },
      })),
      {
        label: 'True fields, with no pretty printers',
        checked: raw.value,
        run: () => {
          raw.value = !raw.value;
        },
      },
      changeMarks.isOffered && {
        label: 'Look for changes inside closed rows',
        checked: changeMarks.isOn.value,
        run: () => {
          changeMarks.choice.value = changeMarks.isOn.value ? 'off' : 'on';
        },
      },
      {
        label: 'Variables that the compiler made',
        checked: showsCompilerMade.value,
        run: () => {
          showsCompilerMade.value = !showsCompilerMade.value;
        },
      },
    ]);
  const heading = bench.viewOnly ? undefined : (
    <Tabs
      label="Scope"
      tabs={SCOPES}
      value={scope}
      onChange={(name) => {
        showGlobals.value = name === 'Globals';
      }}
    />
  );
  const tools = (
    <>
      <TreeTools tree={tree} name={scope.toLowerCase()} />
      <IconButton icon={Settings2} label="Radix and format" onClick={showOptions} />
    </>
  );
  const empty = bench.stack.isStopped.value
    ? tree.isFresh.value && 'None here.'
    : 'Shown when the program stops.';
  return (
    <Section title={scope} heading={heading} tools={tools}>
      {bench.has(IVarSearch) && <SearchBox />}
      <LiveTree key={scope} tree={tree} label={scope} empty={<Empty>{empty}</Empty>} />
    </Section>
  );
}

export function WatchSection(): VNode {
  const bench = useWorkbench();
  const { variables } = bench;
  const expressions = variables.expressions.value;
  const complete = async (text: string): Promise<string[]> =>
    (await bench.debugger.complete({ text, ...bench.stack.focus.value })).items;
  const tools = (
    <>
      <TreeTools tree={variables.watches} name="watches" />
      <IconButton
        icon={Parentheses}
        label="Let watches call functions"
        pressed={variables.allowCalls.value}
        onClick={() => {
          variables.allowCalls.value = !variables.allowCalls.value;
        }}
      />
    </>
  );
  const withoutValues = (
    <ul class="list">
      {expressions.map((expression) => (
        <li key={expression} class="row">
          <span class="code muted grow">{expression}</span>
          <IconButton
            icon={X}
            label={`Remove ${expression}`}
            onClick={() => variables.setWatches(expressions.filter((other) => other !== expression))}
          />
        </li>
      ))}
    </ul>
  );
  return (
    <Section title="Watch" tools={tools}>
      <LiveTree tree={variables.watches} label="Watches" empty={withoutValues} />
      <div class="prompt">
        <CodeInput
          label="Add an expression to watch"
          complete={bench.may('complete') ? complete : undefined}
          onEnter={(text) => variables.setWatches([...expressions, text])}
        />
      </div>
    </Section>
  );
}

function TreeTools({ tree, name }: { tree: VariableTree; name: string }): VNode {
  const changes = useWorkbench().changeMarks.stopsIn(tree);
  return (
    <>
      <IconButton
        icon={ArrowDownToLine}
        label={`Next change in the ${name}`}
        disabled={!tree.isFresh.value || changes.size === 0}
        onClick={() => attempt(tree.goTo(changes.after(tree.cursor) ?? []))}
      />
      <IconButton
        icon={ChevronsUpDown}
        label={`Expand all ${name}`}
        disabled={!tree.isFresh.value}
        onClick={() => tree.expandAll()}
      />
      <IconButton icon={ChevronsDownUp} label={`Collapse all ${name}`} onClick={() => tree.collapseAll()} />
    </>
  );
}

function LiveTree({ tree, label, empty }: { tree: VariableTree; label: string; empty: VNode }): VNode {
  const bench = useWorkbench();
  const { paths, caveat } = bench.changeMarks.of(tree);
  return (
    <div class="fill">
      <Problem text={tree.error.value} />
      {tree.lines.value.length > 0 ? (
        <TreeView tree={tree} label={label} actions={actionsFor(bench, tree)} marks={paths} />
      ) : (
        empty
      )}
      <Caveat text={tree.caveat.value} />
      {caveat && <p class="footnote">{caveat}</p>}
      {tree.hidden.value > 0 && (
        <button
          type="button"
          class="plain footnote"
          onClick={() => {
            showsCompilerMade.value = true;
          }}
        >
          Show {counted(tree.hidden.value, 'variable')} that the compiler made
        </button>
      )}
      <Progress tree={tree} />
    </div>
  );
}

function Progress({ tree }: { tree: VariableTree }): VNode | null {
  const nodes = tree.progress.value;
  if (nodes === undefined) return null;
  return (
    <div class="progress">
      <progress aria-label="Expanding" />
      <span class="grow">{count(nodes)} values</span>
      <button type="button" onClick={() => tree.cancelExpansion()}>
        Cancel
      </button>
    </div>
  );
}
