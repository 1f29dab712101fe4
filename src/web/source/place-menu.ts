import type { Draft, HitAction } from '../state/breakpoints.js';
import type { Workbench } from '../state/workbench.js';
import type { MenuItems } from '../widgets/menu.js';

/** What can be done at a source line or an instruction. */
export function placeMenu(bench: Workbench, at: NonNullable<Draft['at']>): MenuItems {
  const { breakpoints, execution } = bench;
  if (!bench.may('addBreakpoint') || !bench.isLive) return [];
  const [existing] = breakpoints.at(at);
  const stopped = bench.stack.isStopped.value;
  const edit = (action?: HitAction) => (): void => {
    breakpoints.draft.value = { at, existing, action };
  };
  const own: MenuItems = existing
    ? [
        { label: 'Edit breakpoint…', keys: 'Shift+F9', run: edit() },
        {
          label: existing.enabled ? 'Disable breakpoint' : 'Enable breakpoint',
          run: () => breakpoints.setEnabled(existing, !existing.enabled),
        },
        { label: 'Remove breakpoint', keys: 'F9', run: () => breakpoints.toggle(at) },
      ]
    : [
        { label: 'Add breakpoint', keys: 'F9', run: () => breakpoints.toggle(at) },
        { label: 'Add conditional breakpoint…', keys: 'Shift+F9', run: edit('stop') },
        bench.can('logpoints') && { label: 'Add logpoint…', run: edit('log') },
        bench.can('capturePoints') && { label: 'Add capture point…', run: edit('capture') },
      ];
  return [
    ...own,
    stopped && {
      label: 'Run to here',
      keys: 'Ctrl+F10',
      run: () => execution.send({ action: 'runTo', ...at }),
    },
    stopped &&
      bench.can('jump') && { label: 'Jump to here', run: () => execution.send({ action: 'jump', ...at }) },
  ];
}
