import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import type { BreakpointChange, BreakpointRequest, WalkSpec } from '../../client/index.js';
import { actionOf, type Draft, type HitAction, titleOf } from '../state/breakpoints.js';
import { baseName } from '../state/paths.js';
import { useWorkbench } from '../state/workbench.js';
import { Dialog } from '../widgets/dialog.js';
import { Checkbox, Field, Form, Select, useTask } from '../widgets/form.js';
import { Problem } from '../widgets/splash.js';

type Trigger = 'location' | NonNullable<BreakpointRequest['access'] | BreakpointRequest['catch']>;

/** Enough for a timeline, and small enough to send at every hit. */
const CAPTURE_BUDGETS = { maxNodes: 2000, maxChildren: 100 };

export function BreakpointDialog({ draft }: { draft: Draft }): VNode {
  const bench = useWorkbench();
  const { existing, at } = draft;
  const task = useTask();
  const trigger = useSignal<Trigger>('location');
  const subject = useSignal('');
  const pending = useSignal(false);
  const condition = useSignal(existing?.condition ?? '');
  const skip = useSignal(existing?.ignoreCount ? String(existing.ignoreCount) : '');
  const action = useSignal<HitAction>(draft.action ?? (existing ? actionOf(existing) : 'stop'));
  const message = useSignal(existing?.log ?? '');
  const captured = useSignal(
    existing?.capture?.expression ?? existing?.capture?.expressions?.join('; ') ?? '',
  );
  const followPointers = useSignal(existing?.capture?.followPointers ?? false);
  const isPlaced = Boolean(existing ?? at);
  const watches = ['write', 'read', 'access'].includes(trigger.value);
  const close = (): void => {
    bench.breakpoints.draft.value = undefined;
  };

  const capture = (): WalkSpec => {
    const expressions = captured.value.split(';').flatMap((text) => text.trim() || []);
    const roots = expressions.length > 0 ? { expressions } : { scope: 'locals' as const };
    const {
      expression,
      expressions: _,
      scope,
      ...budgets
    } = existing?.capture ?? (CAPTURE_BUDGETS as WalkSpec);
    return { ...budgets, ...roots, followPointers: followPointers.value };
  };
  const where = (): BreakpointRequest => {
    const text = subject.value.trim();
    const kind = trigger.value;
    if (kind === 'location') return { ...parseLocation(text), pending: pending.value || undefined };
    if (kind === 'write' || kind === 'read' || kind === 'access') {
      return { watch: text, access: kind, ...bench.stack.focus.value };
    }
    return { catch: kind, name: (kind === 'syscall' || kind === 'signal') && text ? text : undefined };
  };
  const save = async (): Promise<void> => {
    if (!/^\d*$/.test(skip.value.trim())) throw new Error('The hits to skip are a whole number.');
    // What is unset is left out, so that an engine is never asked for what it lacks.
    const settings: BreakpointChange = {
      condition: condition.value.trim() || (existing?.condition ? '' : undefined),
      ignoreCount: Number(skip.value) || (existing?.ignoreCount ? 0 : undefined),
      log: action.value === 'log' ? message.value : existing?.log ? '' : undefined,
      countOnly: action.value === 'count' || (existing?.countOnly ? false : undefined),
      capture: action.value === 'capture' ? capture() : undefined,
    };
    if (existing) {
      const removeCapture = (existing.capture && action.value !== 'capture') || undefined;
      await bench.debugger.changeBreakpoint({ breakpoint: existing.id, ...settings, removeCapture });
    } else await bench.breakpoints.add({ ...(at ?? where()), ...settings });
    if (action.value === 'capture') bench.panel.value = 'timeline';
    if (action.value === 'log') bench.panel.value = 'console';
    close();
  };

  const place = existing
    ? titleOf(existing)
    : (at?.function ?? at?.address ?? `${baseName(at?.file ?? '')}:${at?.line}`);
  const system = bench.can('systemCatchpoints');
  return (
    <Dialog title={isPlaced ? `Breakpoint at ${place}` : 'New breakpoint'} onClose={close}>
      <Form onSubmit={() => task.run(save)}>
        {!isPlaced && (
          <>
            <Select<Trigger>
              label="When"
              value={trigger}
              options={[
                ['location', 'A place is reached'],
                bench.can('watchpoints') && ['write', 'A value changes'],
                bench.can('watchpoints') && ['read', 'A value is read'],
                bench.can('watchpoints') && ['access', 'A value is read or written'],
                bench.can('catchpoints') && ['throw', 'An exception is thrown'],
                bench.can('catchpoints') && ['catch', 'An exception is caught'],
                system && ['syscall', 'A system call is made'],
                system && ['signal', 'A signal arrives'],
                system && ['fork', 'The program forks'],
                system && ['exec', 'The program calls exec'],
              ]}
            />
            {trigger.value === 'location' && (
              <>
                <Field
                  label="Place"
                  value={subject}
                  placeholder="function, file.cc:12 or 0x401000"
                  required
                  first
                />
                <Checkbox label="It may be in a library that is loaded later" value={pending} />
              </>
            )}
            {watches && <Field label="Expression" value={subject} required />}
            {['syscall', 'signal'].includes(trigger.value) && (
              <Field label="Name" value={subject} placeholder="Any" />
            )}
          </>
        )}
        <div class="columns uneven">
          <Field label="Condition" value={condition} placeholder="Always" first={action.value === 'stop'} />
          <Field label="Hits to skip" value={skip} placeholder="0" />
        </div>
        <Select<HitAction>
          label="On a hit"
          value={action}
          options={[
            ['stop', 'Stop'],
            bench.can('logpoints') && ['log', 'Log a message and go on'],
            bench.can('capturePoints') && ['capture', 'Capture values and go on'],
            bench.can('logpoints') && ['count', 'Count it and go on'],
          ]}
        />
        {action.value === 'log' && (
          <Field label="Message" value={message} hint="Each {expression} is filled in." required first />
        )}
        {action.value === 'capture' && (
          <>
            <Field
              label="Values"
              value={captured}
              placeholder="All locals"
              hint="Expressions, with ; between them."
              first
            />
            <Checkbox label="Follow pointers" value={followPointers} />
          </>
        )}
        <Problem text={task.error} />
        <div class="actions">
          <span class="grow" />
          <button type="button" onClick={close}>
            Cancel
          </button>
          <button type="submit" class="primary" aria-disabled={task.busy}>
            Save
          </button>
        </div>
      </Form>
    </Dialog>
  );
}

function parseLocation(text: string): BreakpointRequest {
  const [, address] = /^\*?(0x[0-9a-f]+)$/i.exec(text) ?? [];
  const [, file, line] = /^(.+):(\d+)$/.exec(text) ?? [];
  if (address) return { address };
  return file ? { file, line: Number(line) } : { function: text };
}
