import type { Signal } from '@preact/signals';
import { Maximize2, Minimize2, Plus } from 'lucide-preact';
import type { FunctionComponent, VNode } from 'preact';
import { type PanelName, useWorkbench, type Workbench } from '../state/workbench.js';
import { IconButton } from '../widgets/icon-button.js';
import { showMenu } from '../widgets/menu.js';
import { onDemand } from '../widgets/on-demand.js';
import { Tabs } from '../widgets/tabs.js';
import { ChangesPanel } from './changes.js';
import { ConsolePanel } from './console.js';
import { LibrariesPanel } from './libraries.js';
import { MemoryPanel } from './memory.js';
import { RegistersPanel } from './registers.js';
import { SignalsPanel } from './signals.js';

interface Panel {
  readonly name: PanelName;
  readonly title: string;
  readonly View: FunctionComponent;
  readonly isOffered?: (bench: Workbench) => boolean;
  /** If given, it has a tab only while this holds or it is shown. Otherwise a menu leads to it. */
  readonly isInUse?: (bench: Workbench) => boolean;
}

const TerminalPanel = onDemand(async () => (await import('./terminal.js')).TerminalPanel);

const PANELS: readonly Panel[] = [
  { name: 'terminal', title: 'Terminal', View: () => null },
  { name: 'console', title: 'Console', View: ConsolePanel },
  {
    name: 'graph',
    title: 'Graph',
    View: onDemand(async () => (await import('../graph/graph-panel.js')).GraphPanel),
  },
  {
    name: 'plot',
    title: 'Plot',
    View: onDemand(async () => (await import('../plot/plot-panel.js')).PlotPanel),
  },
  {
    name: 'table',
    title: 'Table',
    View: onDemand(async () => (await import('../table/table-panel.js')).TablePanel),
    isInUse: (bench) => bench.subjects.value.table !== undefined,
  },
  {
    name: 'image',
    title: 'Image',
    View: onDemand(async () => (await import('../image/image-panel.js')).ImagePanel),
    isInUse: (bench) => bench.subjects.value.image !== undefined,
  },
  {
    name: 'timeline',
    title: 'Timeline',
    View: onDemand(async () => (await import('../plot/timeline-panel.js')).TimelinePanel),
    isOffered: (bench) =>
      (bench.can('capturePoints') && bench.isLive) || bench.captures.hits.value.length > 0,
  },
  {
    name: 'changes',
    title: 'Changes',
    View: ChangesPanel,
    isOffered: (bench) => bench.pins.isOffered,
    isInUse: (bench) => bench.pins.all.value.length > 0,
  },
  {
    name: 'views',
    title: 'Views',
    View: onDemand(async () => (await import('../views/views-panel.js')).ViewsPanel),
    isOffered: (bench) => bench.can('views'),
    isInUse: (bench) => bench.views.isInUse,
  },
  { name: 'memory', title: 'Memory', View: MemoryPanel, isOffered: (bench) => bench.may('readMemory') },
  {
    name: 'registers',
    title: 'Registers',
    View: RegistersPanel,
    isOffered: (bench) => bench.may('listRegisters'),
  },
  {
    name: 'signals',
    title: 'Signals',
    View: SignalsPanel,
    isOffered: (bench) => bench.may('listSignals') && bench.isLive,
  },
  {
    name: 'libraries',
    title: 'Libraries',
    View: LibrariesPanel,
    isOffered: (bench) => bench.may('listLibraries'),
  },
];

/** The panels below the source. */
export function Dock({ isLarge }: { isLarge?: Signal<boolean> }): VNode {
  const bench = useWorkbench();
  const panels = PANELS.filter(({ isOffered }) => isOffered?.(bench) ?? true);
  const { name, title, View } =
    panels.find((panel) => panel.name === bench.panel.value) ?? (PANELS[0] as Panel);
  const tabs = panels.filter((panel) => panel.name === name || (panel.isInUse?.(bench) ?? true));
  const others = panels.filter((panel) => !tabs.includes(panel));
  const show = (chosen: PanelName): void => {
    bench.panel.value = chosen;
  };
  const offerOthers = ({ currentTarget }: MouseEvent): void =>
    showMenu(
      currentTarget as Element,
      others.map((panel) => ({ label: panel.title, run: () => show(panel.name) })),
    );
  return (
    <section class="section" aria-label="Panels">
      <div class="bar dock">
        <Tabs
          label="Panels"
          tabs={tabs.map((panel) => [panel.name, panel.title])}
          value={name}
          onChange={show}
        />
        {others.length > 0 && (
          <IconButton
            icon={Plus}
            label={`Other panels: ${others.map((panel) => panel.title).join(', ')}`}
            onClick={offerOthers}
          />
        )}
        <span class="grow" />
        {isLarge && (
          <IconButton
            icon={isLarge.value ? Minimize2 : Maximize2}
            label={isLarge.value ? 'Show the source again' : 'Enlarge the panel'}
            onClick={() => {
              isLarge.value = !isLarge.value;
            }}
          />
        )}
      </div>
      <div class="fill" role="tabpanel" aria-label={title}>
        {/* The terminal stays, since a screen cannot always be rebuilt from the last of the output. */}
        <div class="fill" hidden={name !== 'terminal'}>
          <TerminalPanel />
        </div>
        <View />
      </div>
    </section>
  );
}
