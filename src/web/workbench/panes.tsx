/** Where the panes of a session stand, on a wide screen and on a phone. */
import { signal, useSignal, useSignalEffect } from '@preact/signals';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Dock } from '../panels/dock.js';
import { SourcePane } from '../source/source-pane.js';
import { type PanelName, useWorkbench } from '../state/workbench.js';
import { LocalsSection, WatchSection } from '../variables/sections.js';
import { type Need, Split } from '../widgets/split.js';
import { Tabs } from '../widgets/tabs.js';
import { ROW_HEIGHT } from '../widgets/virtual-list.js';
import { BreakpointSection } from './breakpoint-section.js';
import { StackSection } from './stack-section.js';
import { ThreadSection } from './thread-section.js';

/** The same as in the style sheets. */
const narrowQuery = matchMedia('(max-width: 719px)');
const isNarrow = signal(narrowQuery.matches);
narrowQuery.onchange = ({ matches }) => {
  isNarrow.value = matches;
};

/** A section's heading, and a little air below its rows. */
const FRAME_HEIGHT = 38;
const PROMPT_HEIGHT = 22;
const BREAKPOINT_HEIGHT = 46;
/** These need more room than a terminal, and remember a height of their own. */
const TALL_PANELS: readonly PanelName[] = ['graph', 'plot', 'table', 'image', 'timeline', 'views'];

export function Panes(): VNode {
  return <main>{isNarrow.value ? <Narrow /> : <Wide />}</main>;
}

/** An empty list has a line that says so. */
function needOf(rows: number, rowHeight = ROW_HEIGHT): Need {
  return { pixels: FRAME_HEIGHT + (rows > 0 ? rows * rowHeight : 30), isEmpty: rows === 0 };
}

function Wide(): VNode {
  const bench = useWorkbench();
  const dockOnly = useSignal(false);
  const isTall = TALL_PANELS.includes(bench.panel.value);
  const breakpoints = needOf(bench.breakpoints.all.value.length, BREAKPOINT_HEIGHT);
  return (
    <Split name="the stack pane" direction="row" initial={20}>
      <Split name="the stack" direction="column" initial={62} needs={[undefined, breakpoints]}>
        <ThreadsAndStack />
        <BreakpointSection />
      </Split>
      <Split name="the variables pane" direction="row" initial={64}>
        <Split
          name={isTall ? 'the source above a picture' : 'the source'}
          direction="column"
          initial={isTall ? 38 : 58}
          only={dockOnly.value ? 'second' : undefined}
        >
          <SourcePane />
          <Dock isLarge={dockOnly} />
        </Split>
        <Values />
      </Split>
    </Split>
  );
}

function ThreadsAndStack(): VNode {
  const { threads } = useWorkbench();
  const hasWords = threads.deadlocks.value.length > 0 || Boolean(threads.stacks.value?.warnings.length);
  const need = hasWords ? undefined : needOf(threads.lines.value.length);
  return (
    <Split name="the threads" direction="column" initial={need ? 45 : 62} needs={[need, undefined]}>
      <ThreadSection />
      <StackSection />
    </Split>
  );
}

function Values(): VNode {
  const bench = useWorkbench();
  const hasWatches = bench.variables.expressions.value.length > 0;
  const watches = hasWatches ? undefined : { pixels: FRAME_HEIGHT + PROMPT_HEIGHT, isEmpty: true };
  return (
    <Split
      name="the locals"
      direction="column"
      initial={70}
      only={bench.viewOnly ? 'first' : undefined}
      needs={[undefined, watches]}
    >
      <LocalsSection />
      {!bench.viewOnly && <WatchSection />}
    </Split>
  );
}

const PAGES = [
  ['state', 'State'],
  ['threads', 'Threads'],
  ['source', 'Source'],
  ['panels', 'Panels'],
] as const;

/** One page at a time. The first has what is wanted most: the stack, and the variables below it. */
function Narrow(): VNode {
  const bench = useWorkbench();
  const page = useSignal<(typeof PAGES)[number][0]>('state');
  // A panel that a variable's menu opens would otherwise open out of sight.
  const seen = useRef([bench.panel.peek(), bench.subjects.peek()]);
  useSignalEffect(() => {
    const now = [bench.panel.value, bench.subjects.value];
    if (now.some((value, at) => value !== seen.current[at])) page.value = 'panels';
    seen.current = now;
  });
  const isWaiting = bench.threads.waits.value.size > 0;
  const frames = isWaiting ? undefined : needOf(bench.stack.lines.value.length);
  return (
    <div class="fill">
      {page.value === 'state' && (
        <Split name="the stack on a phone" direction="column" initial={36} needs={[frames, undefined]}>
          <StackSection />
          <Values />
        </Split>
      )}
      {page.value === 'threads' && <ThreadsAndStack />}
      {page.value === 'source' && (
        <Split
          name="the source on a phone"
          direction="column"
          initial={72}
          needs={[undefined, needOf(bench.breakpoints.all.value.length, BREAKPOINT_HEIGHT)]}
        >
          <SourcePane />
          <BreakpointSection />
        </Split>
      )}
      <div class="fill" hidden={page.value !== 'panels'}>
        <Dock />
      </div>
      <nav class="pages">
        <Tabs
          label="Pages"
          tabs={PAGES}
          value={page.value}
          onChange={(chosen) => {
            page.value = chosen;
          }}
        />
      </nav>
    </div>
  );
}
