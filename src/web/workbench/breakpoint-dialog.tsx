import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import type { BreakpointChange, BreakpointRequest, WalkSpec } from '../../client/index.js';
import { actionOf, type Draft, type HitAction, titleOf } from '../state/breakpoints.js';
import { baseName } from '../state/paths.js';
import { useWorkbench } from '../state/workbench.js';
import { Dialog } from '../widgets/dialog.js';
import { Actions, Checkbox, Field, Form, Select, useTask } from '../widgets/form.js';

type Trigger = 'location' | NonNullable<BreakpointRequest['access'] | BreakpointRequest['catch']>;

/** Enough for most structures, and few enough that the timeline has room for many hits. */
const CAPTURED_VALUES = 50_000;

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
  const mostValues = useSignal(String(existing?.capture?.maxNodes ?? CAPTURED_VALUES));
  const isPlaced = Boolean(existing ?? at);
  const watches = ['write', 'read', 'access'].includes(trigger.value);
  const typeLabel = bench.can('exceptionTypes') ? 'Type of exception' : undefined;
  const labels: Partial<Record<Trigger, string>> = {
    syscall: 'Name',
    signal: 'Name',
    throw: typeLabel,
    catch: typeLabel,
  };
  const nameLabel = labels[trigger.value];
  const close = (): void => {
    bench.breakpoints.draft.value = undefined;
  };

  const capture = (): WalkSpec => {
    const expressions = captured.value.split(';').flatMap((text) => text.trim() || []);
    const roots = expressions.length > 0 ? { expressions } : { scope: 'locals' as const };
    const { expression, expressions: _, scope, ...others } = existing?.capture ?? {};
    const most = Number(mostValues.value.replace(/[,_\s]/g, ''));
    if (!Number.isInteger(most) || most < 1) throw new Error('The limit is a whole number above 0.');
    const limits = most === existing?.capture?.maxNodes ? {} : { maxNodes: most, maxChildren: most };
    return { ...others, ...limits, ...roots, followPointers: followPointers.value };
  };
  const where = (): BreakpointRequest => {
    const text = subject.value.trim();
    const kind = trigger.value;
    if (kind === 'location') return { ...parseLocation(text), pending: pending.value || undefined };
    if (kind === 'write' || kind === 'read' || kind === 'access') {
      return { watch: text, access: kind, ...bench.stack.focus.value };
    }
    return { catch: kind, name: (nameLabel && text) || undefined };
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
            {nameLabel && <Field label={nameLabel} value={subject} placeholder="Any" />}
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
            <Field
              label="Limit"
              value={mostValues}
              hint="How many are read at each hit. The timeline says if that is too few."
            />
            <Checkbox label="Follow pointers" value={followPointers} />
          </>
        )}
        <Actions task={task} submit="Save" onCancel={close} />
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
