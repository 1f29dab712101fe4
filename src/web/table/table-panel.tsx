import { Download } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { SubjectInput } from '../panels/subject-input.js';
import { Suggestions } from '../panels/suggestions.js';
import { attempt, notify } from '../state/notices.js';
import type { Subject } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { holdsRecords } from '../variables/actions.js';
import { count, counted } from '../variables/format.js';
import { CodeInput } from '../widgets/code-input.js';
import { saveFile } from '../widgets/download.js';
import { IconButton } from '../widgets/icon-button.js';
import { Caveat, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { Grid, type Order } from './grid.js';
import { readMatches, readTable } from './reading.js';
import { csvOf, sorted } from './records.js';

/** A container of structs, with a column for each field. */
export function TablePanel(): VNode {
  const subject = useWorkbench().subjects.value.table;
  if (subject) return <Table key={JSON.stringify(subject)} subject={subject} />;
  return (
    <>
      <div class="tools">
        <SubjectInput panel="table" label="Container to list" />
      </div>
      <Suggestions panel="table" item="Show as table" verb="List" suits={holdsRecords} />
    </>
  );
}

function Table({ subject }: { subject: Subject }): VNode {
  const bench = useWorkbench();
  const focus = bench.stack.focus.value;
  const [order, setOrder] = useState<Order | undefined>(undefined);
  const { value: table, error } = useAnswer(focus && ((signal) => readTable(bench, subject, signal)), [
    focus,
  ]);
  const [where, setWhere] = useState('');
  const filter = useAnswer(
    focus && (async (signal) => (where ? readMatches(bench, subject, where, signal) : undefined)),
    [focus, where],
  );
  const matches = where && !filter.error ? filter.value : undefined;
  const caveat = [table?.caveat, matches?.caveat].filter(Boolean).join(' ');
  const items = useMemo(() => {
    const all = table?.items.filter(({ position }) => matches?.positions.has(position) ?? true) ?? [];
    const column = table?.columns.indexOf(order?.column ?? '') ?? -1;
    return order && column >= 0 ? sorted(all, column, order.descending) : all;
  }, [table, matches, order]);

  const save = (): void => {
    if (!table) return;
    const csv = csvOf(table.columns, items);
    saveFile(`${subject.label.replace(/\W+/g, '_')}.csv`, csv, 'text/csv');
    if (caveat) notify('warning', `The file has only what the table has. ${caveat}`);
    else if (csv.includes('…'))
      notify('warning', 'Long texts and nested containers are cut short in the file, at "…".');
  };
  return (
    <>
      <div class="tools">
        <SubjectInput panel="table" label="Container to list" />
        {bench.mayFilter && (
          <CodeInput label="Rows where" placeholder="Rows where, such as price < 0" keep onEnter={setWhere} />
        )}
        <span class="muted grow end whole">
          {table
            ? `${matches ? `${count(items.length)} of ` : ''}${counted(table.items.length, 'row')}`
            : !error && focus && 'Reading…'}
        </span>
        <IconButton icon={Download} label="Save as CSV" disabled={!table} onClick={save} />
      </div>
      <Problem text={error ?? filter.error} />
      <Caveat text={caveat} />
      {table && (
        <div class={error || !bench.stack.frame.value ? 'fill stale' : 'fill at-stop'}>
          <Grid
            label={`Table of ${subject.label}`}
            records={table}
            items={items}
            order={order}
            onOrder={setOrder}
            onOpen={({ position }) => attempt(bench.variables.goTo(subject, [position]))}
          />
        </div>
      )}
    </>
  );
}
