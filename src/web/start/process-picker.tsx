import { type Signal, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import type { Client } from '../../client/index.js';
import { matches } from '../widgets/filter.js';
import { Field } from '../widgets/form.js';
import { Empty, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { useReturns } from '../widgets/use-returns.js';
import { VirtualList } from '../widgets/virtual-list.js';

/** The server's processes, newest first. Choosing one fills in `pid`; Enter or a double click submits the form. */
export function ProcessPicker({ client, pid }: { client: Client; pid: Signal<string> }): VNode {
  const filter = useSignal('');
  const { value, error } = useAnswer(
    (signal) => client.api.listProcesses({}, { signal }),
    [client, useReturns()],
  );
  const processes = (value?.items ?? [])
    .filter((process) => matches(filter.value, `${process.pid} ${process.name} ${process.command}`))
    .sort((a, b) => Number(b.attachable) - Number(a.attachable) || b.pid - a.pid);
  const choose = (index: number): void => {
    pid.value = String(processes[index]?.pid ?? '');
  };
  const submit = ({ currentTarget }: Event): void =>
    (currentTarget as Element).closest('form')?.requestSubmit();
  const pointer = { onDblClick: submit };
  return (
    <>
      <div class="columns">
        <Field label="Find a process" value={filter} placeholder="Name or command" />
        <Field label="Process id" value={pid} required />
      </div>
      <div class="processes">
        {processes.length === 0 ? (
          <Empty>{value ? 'No process matches.' : 'Loading…'}</Empty>
        ) : (
          <VirtualList
            role="listbox"
            label="Processes"
            count={processes.length}
            active={processes.findIndex((process) => String(process.pid) === pid.value)}
            onActive={choose}
            onKeyDown={(event) => event.key === 'Enter' && submit(event)}
            row={(index, attributes) => {
              const { pid: id, name, command, reason } = processes[index] as (typeof processes)[number];
              return (
                <div key={id} {...attributes} {...pointer} class="row" title={reason ?? command}>
                  <span class="pid">{id}</span>
                  <span>{name}</span>
                  <span class="muted grow">{reason ?? command}</span>
                </div>
              );
            }}
          />
        )}
      </div>
      <Problem text={error} />
    </>
  );
}
