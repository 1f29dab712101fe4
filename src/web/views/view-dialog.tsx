import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { subjectNamed } from '../state/variables.js';
import { PAGE_VIEWS } from '../state/views.js';
import { useWorkbench } from '../state/workbench.js';
import { Dialog } from '../widgets/dialog.js';
import { Actions, Field, Form, useTask } from '../widgets/form.js';
import { guessesFor, ruleFor } from './entries.js';
import type { ViewDraft } from './menu.js';
import { type Entry, withEntry } from './natvis-text.js';

const TITLES = { array: 'an array', list: 'a linked list', type: 'another type' };

export function ViewDialog({ draft }: { draft: ViewDraft }): VNode {
  const bench = useWorkbench();
  const { as, row } = draft;
  const task = useTask();
  const guesses = useMemo(() => guessesFor(draft), [draft]);
  const [start, length, next, type] = [
    useSignal(guesses.start),
    useSignal(guesses.length),
    useSignal(guesses.next),
    useSignal(guesses.type),
  ];
  const rule = ruleFor(draft, {
    start: start.value.trim(),
    length: length.value.trim(),
    next: next.value.trim(),
    type: type.value.trim(),
  });
  const close = (): void => {
    bench.views.draft.value = undefined;
  };

  /** Whether an entry fits shows only once a value has been read through it. One that does not is taken back. */
  const write = async (entry: Entry): Promise<void> => {
    if (entry.type.includes('{...}')) throw new Error('A view names a type, and this struct has no name.');
    const before = (await bench.views.read()) ?? '';
    const faults = async (): Promise<string[]> => {
      const [root] = row.lineage();
      const subject = { ...subjectNamed(root?.node.name ?? ''), path: (row.parent ?? row).path().slice(1) };
      await bench.variables.read(subject, {
        maxDepth: 4,
        maxChildren: 100,
        maxNodes: 1000,
        followPointers: true,
      });
      const { items } = await bench.debugger.listViews();
      return items.find(({ name }) => name === PAGE_VIEWS)?.warnings.map(({ message }) => message) ?? [];
    };
    const known = await faults();
    await bench.views.save(withEntry(before, entry));
    const fault = (await faults()).find((message) => !known.includes(message));
    if (!fault) return;
    await bench.views.save(before);
    throw new Error(fault);
  };
  const save = async (): Promise<void> => {
    if ('watch' in rule) {
      await bench.variables.read(subjectNamed(rule.watch), { maxDepth: 1 });
      await bench.variables.goTo(subjectNamed(rule.watch), []);
    } else await write(rule);
    close();
  };
  const isStruct = row.node.kind === 'struct';
  return (
    <Dialog title={`Show ${row.label()} as ${TITLES[as]}`} onClose={close}>
      <Form onSubmit={() => task.run(save)}>
        {isStruct && as === 'array' && (
          <Field label="Member that points to the elements" value={start} required />
        )}
        {isStruct && as === 'list' && (
          <Field
            label="Member that points to the first element"
            value={start}
            placeholder="None: it is an element itself"
          />
        )}
        {as === 'array' && (
          <>
            <Field
              label="Length"
              value={length}
              placeholder="A number or an expression, such as end - begin"
              required
              first
            />
            <Field label="Type of the elements" value={type} placeholder="As declared" />
          </>
        )}
        {as === 'list' && <Field label="Member that points to the next" value={next} required first />}
        {as === 'type' && <Field label="Type" value={type} placeholder="struct job" required first />}
        <p class="muted">
          {'watch' in rule
            ? `A view describes a struct, and ${row.label()} lies in none, so this becomes a watch of this program.`
            : `This holds for every ${rule.type} in this program, and is kept. The Views panel has its Natvis text.`}
        </p>
        <Actions task={task} submit="Show" onCancel={close} />
      </Form>
    </Dialog>
  );
}
