import { useSignal } from '@preact/signals';
import { CircleDot, Ellipsis, Eye, Search, Share2, UserRound } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { openSession } from '../state/address.js';
import { isTrouble, statusText, targetName } from '../state/describe.js';
import { stepsInOwnCode } from '../state/execution.js';
import { attempt, notify } from '../state/notices.js';
import { useWorkbench } from '../state/workbench.js';
import { Dialog } from '../widgets/dialog.js';
import { IconButton } from '../widgets/icon-button.js';
import { chordOf } from '../widgets/keys.js';
import { showMenu } from '../widgets/menu.js';
import { Logo } from '../widgets/splash.js';
import { ThemeButton } from '../widgets/theme-button.js';
import { commandsOf } from './commands.js';
import { SearchDialog } from './search-dialog.js';
import { ShareDialog } from './share-dialog.js';

const SEARCH_KEYS = 'Ctrl+P';

export function Toolbar(): VNode {
  const bench = useWorkbench();
  const status = bench.status.value;
  const dialog = useSignal<'search' | 'share' | 'keys' | undefined>(undefined);
  const open = (name: typeof dialog.value) => (): void => {
    dialog.value = name;
  };
  const isStopped = status.state === 'stopped';
  const isDeadlocked = isStopped && bench.threads.deadlocks.value.length > 0;
  const words = statusText(status) + (isDeadlocked ? ', in a deadlock' : '');

  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const chord = chordOf(event);
      const search = {
        keys: SEARCH_KEYS,
        enabled: bench.status.value.target !== undefined,
        run: open('search'),
      };
      const command = [search, ...commandsOf(bench)].find(({ keys }) => keys === chord);
      if (!command) return;
      // Even when it is disabled: F5 must not reload the page.
      event.preventDefault();
      event.stopPropagation();
      if (command.enabled && !document.querySelector('dialog[open]')) command.run(event.repeat);
    };
    addEventListener('keydown', onKeyDown, true);
    return () => removeEventListener('keydown', onKeyDown, true);
  }, [bench]);

  const writeCore = async (): Promise<void> => {
    const { path } = await bench.debugger.writeCore();
    bench.log.add('output', `Wrote ${path}\n`);
    notify('info', `Wrote ${path}. It is removed with the session.`);
  };
  const endSession = async (): Promise<void> => {
    await bench.session.destroy();
    openSession(undefined);
  };
  const showMore = ({ currentTarget }: MouseEvent): void =>
    showMenu(currentTarget as Element, [
      { label: 'Keyboard shortcuts', run: open('keys') },
      isStopped &&
        bench.isLive &&
        bench.may('writeCore') && { label: 'Write a core file', run: () => attempt(writeCore()) },
      bench.may('clearTarget') &&
        status.state !== 'idle' && {
          label: 'Debug something else',
          run: () => attempt(bench.debugger.clearTarget()),
        },
      !bench.viewOnly && { label: 'End the session', run: () => attempt(endSession()) },
    ]);

  return (
    <header class="toolbar">
      {bench.viewOnly ? (
        <Logo size={20} />
      ) : (
        <button
          type="button"
          class="icon"
          aria-label="Start page"
          title="Start page"
          onClick={() => openSession(undefined)}
        >
          <Logo size={20} />
        </button>
      )}
      <h1 title={status.target?.program}>{targetName(status.target)}</h1>
      {bench.viewOnly && (
        <span class="badge">
          <Eye size={13} aria-hidden /> View only
        </span>
      )}
      <div class="controls">
        {commandsOf(bench).map(
          ({ label, keys, icon, tone, enabled, run }) =>
            icon && (
              <IconButton
                key={keys}
                icon={icon}
                label={label}
                keys={keys}
                class={tone}
                disabled={!enabled}
                onClick={() => run()}
              />
            ),
        )}
        {bench.can('ownCode') && status.target && bench.isLive && (
          <IconButton
            icon={UserRound}
            label="Keep steps to my own code"
            pressed={stepsInOwnCode.value}
            onClick={() => {
              stepsInOwnCode.value = !stepsInOwnCode.value;
            }}
          />
        )}
        {bench.may('setRecording') && status.target && bench.isLive && (
          <IconButton
            icon={CircleDot}
            label="Record, to step backwards"
            class="record"
            pressed={status.recording === true}
            disabled={!isStopped}
            onClick={() => attempt(bench.debugger.setRecording({ enabled: !status.recording }))}
          />
        )}
      </div>
      <output class="status grow" aria-label="Status" title={words}>
        <span class={`light ${isDeadlocked || isTrouble(status.stop) ? 'failed' : status.state}`} />
        {words}
      </output>
      <button
        type="button"
        class="search"
        title="Go to file or function"
        hidden={!status.target}
        onClick={open('search')}
      >
        <Search size={14} aria-hidden />
        <span class="grow">Go to file or function</span>
        <kbd aria-hidden>{SEARCH_KEYS}</kbd>
      </button>
      {!bench.viewOnly && <IconButton icon={Share2} label="Share a view-only link" onClick={open('share')} />}
      <ThemeButton />
      <IconButton icon={Ellipsis} label="More" onClick={showMore} />
      {dialog.value === 'search' && <SearchDialog onClose={open(undefined)} />}
      {dialog.value === 'share' && <ShareDialog onClose={open(undefined)} />}
      {dialog.value === 'keys' && <KeysDialog onClose={open(undefined)} />}
    </header>
  );
}

const OTHER_KEYS = [
  { label: 'Go to a file, a function or a :line', keys: SEARCH_KEYS },
  { label: 'Find in the source', keys: 'Ctrl+F' },
  { label: 'Expand all below a variable', keys: '*' },
  { label: 'Edit a value', keys: 'F2' },
  { label: "A variable's menu", keys: 'Shift+F10' },
  { label: 'Leave the terminal', keys: 'Shift+Tab' },
];

function KeysDialog({ onClose }: { onClose: () => void }): VNode {
  return (
    <Dialog title="Keyboard shortcuts" onClose={onClose}>
      <dl class="keys">
        {[...commandsOf(useWorkbench()), ...OTHER_KEYS].map(({ label, keys }) => (
          <div key={keys}>
            <dt>{label}</dt>
            <dd>
              <kbd>{keys}</kbd>
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
