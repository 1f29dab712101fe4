import { useSignal } from '@preact/signals';
import { Play, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { type Client, isVarwalkError, type Target } from '../../client/index.js';
import { openSession } from '../state/address.js';
import { targetName } from '../state/describe.js';
import { notify } from '../state/notices.js';
import { browserSignal } from '../state/stored.js';
import { Workbench } from '../state/workbench.js';
import { useTask } from '../widgets/form.js';
import { IconButton } from '../widgets/icon-button.js';
import { Empty, Logo, Problem } from '../widgets/splash.js';
import { ThemeButton } from '../widgets/theme-button.js';
import { useAnswer } from '../widgets/use-answer.js';
import { capabilitiesOf, type Engine, enginesIn, loadEngine } from './engines.js';
import { addRecent, fromExample, type Recent, type Recipe, recents } from './recipes.js';
import { SessionList } from './session-list.js';
import { TargetForm } from './target-form.js';
import { joinWords } from './words.js';

/** Short, so that a tab closed while it starts a program leaves nothing for long. */
const STARTING_LEASE_SECONDS = 90;
const engineId = browserSignal('engine', '');

export function StartPage({ client }: { client: Client }): VNode {
  const listEngines = async (): Promise<Engine[]> => enginesIn((await client.api.listDynmods()).items);
  const { value: engines = [], error } = useAnswer(listEngines, [client]);
  const engine = engines.find(({ id, usable }) => usable && id === engineId.value) ?? firstUsable(engines);
  const { value: capabilities } = useAnswer(engine?.usable && (() => capabilitiesOf(client, engine)), [
    engine,
  ]);
  const recalled = useSignal<Target | undefined>(undefined);
  const formTask = useTask();
  const exampleTask = useTask();
  useEffect(() => {
    document.title = 'varwalk';
  }, []);

  const start = async (recipe: Recipe, chosen: Engine | undefined): Promise<void> => {
    // An engine that was slow to answer when the page loaded may be ready now.
    const using = chosen?.usable ? chosen : firstUsable(await listEngines());
    if (!using?.usable) throw new Error(using?.reason ?? 'This server has no dynmod that offers IDebugger.');
    const session = await client.createSession({ dynmods: [], ttlSeconds: STARTING_LEASE_SECONDS });
    try {
      await loadEngine(session, using);
      const target = await recipe(session);
      if (target) addRecent(target, using.id);
      const { id: ref } = await session.api.takeRef({ ttlSeconds: STARTING_LEASE_SECONDS });
      Workbench.bequeath(session.id, ref);
    } catch (error) {
      const others = engines.filter((other) => other.usable && other !== using).map(({ label }) => label);
      if (!isVarwalkError(error, 'not_executable') || others.length === 0) throw error;
      throw new Error(`${error.message} Or choose another engine: ${others.join(', ')}.`, { cause: error });
    } finally {
      // If this fails, the lease runs out by itself.
      await session.release().catch(() => {});
    }
    openSession(session.id);
  };

  return (
    <div class="start">
      <header>
        <Logo size={30} />
        <h1>varwalk</h1>
        <span class="muted grow">{location.host}</span>
        <ThemeButton />
      </header>
      <main>
        <div>
          <section class="card example" aria-label="Example">
            <div class="grow">
              <h2>New here?</h2>
              <p>
                Step through a small C++ program with a cycle to draw, an array to plot and a loop to capture.
              </p>
              <Problem text={exampleTask.error} />
            </div>
            <button
              type="button"
              aria-disabled={exampleTask.busy}
              onClick={() => exampleTask.run(() => start(fromExample, firstUsable(engines)))}
            >
              <Play size={14} aria-hidden />
              {exampleTask.busy ? 'Preparing…' : 'Try the example'}
            </button>
          </section>
          <Problem text={error ?? (engine?.usable ? undefined : engine?.reason)} />
          <TargetForm
            key={recalled.value}
            client={client}
            offers={(kind) => capabilities?.[kind] ?? true}
            initial={recalled.value}
            task={formTask}
            onStart={(recipe) => start(recipe, engine)}
          >
            {engines.length > 1 && <EngineChoice engines={engines} chosen={engine} />}
          </TargetForm>
        </div>
        <div>
          <SessionList client={client} />
          <RecentList
            onChoose={(recent) => {
              recalled.value = { ...recent.target };
              engineId.value = recent.engine;
              if (recent.hadEnvironment)
                notify(
                  'info',
                  'Its environment was not kept, since it may hold secrets. Give it again under More options.',
                );
            }}
          />
        </div>
      </main>
    </div>
  );
}

/** If none is usable, the first, whose reason is then shown. */
function firstUsable(engines: readonly Engine[]): Engine | undefined {
  return engines.find(({ usable }) => usable) ?? engines[0];
}

function EngineChoice({ engines, chosen }: { engines: readonly Engine[]; chosen?: Engine }): VNode {
  return (
    <label class="check">
      <span class="muted">Engine</span>
      <select
        value={chosen?.id}
        onChange={({ currentTarget }) => {
          engineId.value = currentTarget.value;
        }}
      >
        {engines.map(({ id, label, usable, reason }) => (
          <option key={id} value={id} disabled={!usable} title={reason}>
            {usable ? label : `${label} (not available)`}
          </option>
        ))}
      </select>
    </label>
  );
}

function RecentList({ onChoose }: { onChoose: (recent: Recent) => void }): VNode {
  const forget = (recent: Recent): void => {
    recents.value = recents.value.filter((other) => other !== recent);
  };
  return (
    <section class="card" aria-label="Recent">
      <h2>Recent</h2>
      {recents.value.length === 0 && <Empty>What you debug will be listed here.</Empty>}
      <ul class="entries">
        {recents.value.map((recent) => (
          <li key={JSON.stringify(recent)}>
            <button type="button" onClick={() => onChoose(recent)}>
              <strong>{targetName(recent.target)}</strong>
              <small>{detailOf(recent.target)}</small>
            </button>
            <IconButton
              icon={X}
              label={`Forget ${targetName(recent.target)}`}
              onClick={() => forget(recent)}
            />
          </li>
        ))}
      </ul>
    </section>
  );
}

function detailOf(target: Target): string {
  if (target.kind === 'launch') return joinWords([target.program, ...(target.args ?? [])]);
  if (target.kind === 'core') return `core ${target.core}`;
  return target.kind === 'remote' ? `remote ${target.address}` : '';
}
