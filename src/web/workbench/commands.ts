/** What the toolbar, the keys and the help all offer. */
import {
  ArrowDownToDot,
  ArrowUpFromDot,
  type LucideIcon,
  Pause,
  Play,
  RedoDot,
  Rewind,
  RotateCcw,
  Square,
  StepBack,
  UndoDot,
  Unplug,
} from 'lucide-preact';
import type { ExecAction } from '../../client/index.js';
import { attempt } from '../state/notices.js';
import type { Workbench } from '../state/workbench.js';

export interface Command {
  readonly label: string;
  readonly keys: string;
  /** Without one it has no button. */
  readonly icon?: LucideIcon;
  readonly tone?: 'go' | 'step' | 'halt';
  readonly enabled: boolean;
  /** `isHeld` is for the repeats of a key that is held down. */
  readonly run: (isHeld?: boolean) => void;
}

/** The commands that apply to this target, engine and token. */
export function commandsOf(bench: Workbench): Command[] {
  if (!bench.may('exec')) return [];
  const { execution, sources, breakpoints } = bench;
  const { state, target, recording } = bench.status.value;
  if (state === 'idle' || !bench.isLive) return [];

  const stopped = state === 'stopped';
  const live = stopped || state === 'running';
  const launched = target?.kind === 'launch';
  // A repeat could come before the `running` event, and be refused; or restart a program that has just ended.
  const send = (action: ExecAction, reverse?: true) => (isHeld?: boolean) => {
    if (!isHeld) execution.send({ action, reverse });
    else if (action === 'continue' && !execution.isStepping) execution.step({ action, reverse });
  };
  const step = (
    label: string,
    keys: string,
    icon: LucideIcon,
    over: ExecAction,
    reverse?: true,
  ): Command => ({
    label,
    keys,
    icon,
    tone: 'step',
    enabled: stopped || execution.isStepping,
    run: (isHeld) => {
      // Repeats are not saved up, so that the program stops where the key is let go.
      if (isHeld && execution.isStepping) return;
      const byInstruction = sources.showsAssembly.value && bench.can('instructionSteps') && over !== 'finish';
      const action = byInstruction ? (`${over}Instruction` as ExecAction) : over;
      execution.step({ action, reverse });
    },
  });

  const commands: (Command | false | undefined)[] = [
    live
      ? { label: 'Continue', keys: 'F5', icon: Play, tone: 'go', enabled: stopped, run: send('continue') }
      : {
          label: 'Run',
          keys: 'F5',
          icon: Play,
          tone: 'go',
          enabled: launched,
          run: send(state === 'failed' ? 'restart' : 'run'),
        },
    {
      label: 'Pause',
      keys: 'F6',
      icon: Pause,
      tone: 'step',
      enabled: state === 'running',
      run: send('pause'),
    },
    step('Step over', 'F10', RedoDot, 'next'),
    step('Step into', 'F11', ArrowDownToDot, 'step'),
    step('Step out', 'Shift+F11', ArrowUpFromDot, 'finish'),
    recording && step('Step back over', 'Alt+F10', UndoDot, 'next', true),
    recording && step('Step back into', 'Alt+F11', StepBack, 'step', true),
    recording && {
      label: 'Continue backwards',
      keys: 'Alt+F5',
      icon: Rewind,
      tone: 'step',
      enabled: stopped,
      run: send('continue', true),
    },
    launched && {
      label: 'Restart',
      keys: 'Ctrl+Shift+F5',
      icon: RotateCcw,
      tone: 'go',
      enabled: true,
      run: send('restart'),
    },
    launched || !bench.may('detach')
      ? { label: 'Stop', keys: 'Shift+F5', icon: Square, tone: 'halt', enabled: live, run: send('kill') }
      : {
          label: 'Detach',
          keys: 'Shift+F5',
          icon: Unplug,
          tone: 'halt',
          enabled: live,
          run: () => attempt(bench.debugger.detach()),
        },
    {
      label: 'Run to the cursor',
      keys: 'Ctrl+F10',
      enabled: stopped,
      run: () => sources.cursor && execution.send({ action: 'runTo', ...sources.cursor }),
    },
    {
      label: 'Toggle breakpoint at the cursor',
      keys: 'F9',
      enabled: true,
      run: (isHeld) => !isHeld && sources.cursor && breakpoints.toggle(sources.cursor),
    },
    {
      label: 'Edit breakpoint at the cursor',
      keys: 'Shift+F9',
      enabled: true,
      run: () => {
        const at = sources.cursor;
        if (at) breakpoints.draft.value = { at, existing: breakpoints.at(at)[0] };
      },
    },
  ];
  return commands.filter((command) => !!command);
}
