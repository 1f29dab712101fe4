import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Client } from '../../client/index.js';
import { addRecent, type Recipe } from '../start/recipes.js';
import { TargetForm } from '../start/target-form.js';
import { targetName } from '../state/describe.js';
import { useWorkbench } from '../state/workbench.js';
import type { ViewDraft } from '../views/menu.js';
import { useTask } from '../widgets/form.js';
import { onDemand } from '../widgets/on-demand.js';
import { Empty } from '../widgets/splash.js';
import { visible } from '../widgets/visible-text.js';
import { BreakpointDialog } from './breakpoint-dialog.js';
import { Panes } from './panes.js';
import { Toolbar } from './toolbar.js';

const ViewDialog = onDemand<{ draft: ViewDraft }>(
  async () => (await import('../views/view-dialog.js')).ViewDialog,
);

export function Layout({ client }: { client: Client }): VNode {
  const bench = useWorkbench();
  const { state, target } = bench.status.value;
  const draft = bench.breakpoints.draft.value;
  const viewDraft = bench.views.draft.value;
  useEffect(() => {
    document.title = `${visible(targetName(target))} · varwalk`;
  }, [target]);

  return (
    <div class="workbench" data-state={state}>
      <Toolbar />
      <Banner />
      {state === 'idle' || !bench.engine.value ? <NoProgram client={client} /> : <Panes />}
      {draft && <BreakpointDialog draft={draft} />}
      {viewDraft && <ViewDialog draft={viewDraft} />}
    </div>
  );
}

function Banner(): VNode | null {
  const bench = useWorkbench();
  const { state, failure } = bench.status.value;
  if (bench.connection.value === 'reconnecting') {
    return (
      <div class="banner" role="alert">
        The connection to the server is lost. Reconnecting…
      </div>
    );
  }
  if (state !== 'failed') return null;
  return (
    <div class="banner error" role="alert">
      <span class="grow">The debugger has failed. {failure}</span>
      {bench.may('exec') && (
        <button type="button" onClick={() => bench.execution.send({ action: 'restart' })}>
          Restart it
        </button>
      )}
    </div>
  );
}

function NoProgram({ client }: { client: Client }): VNode {
  const bench = useWorkbench();
  const task = useTask();
  const start = async (recipe: Recipe): Promise<void> => {
    const target = await recipe(bench.session);
    if (target) addRecent(target, bench.engine.value ?? '');
  };
  return (
    <main class="no-program">
      {bench.may('setTarget') ? (
        <TargetForm client={client} offers={(kind) => bench.can(kind)} task={task} onStart={start} />
      ) : (
        <Empty>This session has no {bench.engine.value ? 'program' : 'debugger loaded'} yet.</Empty>
      )}
    </main>
  );
}
