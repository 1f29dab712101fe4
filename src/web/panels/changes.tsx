import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { type Change, type JsonNode, nodeFromJson } from '../../client/index.js';
import { attempt, notify } from '../state/notices.js';
import type { Report } from '../state/pins.js';
import { radix, subjectNamed } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { causeOfCut } from '../variables/cuts.js';
import { count, counted, valueText } from '../variables/format.js';
import { CodeInput } from '../widgets/code-input.js';
import { IconButton } from '../widgets/icon-button.js';
import { Caveat, Empty } from '../widgets/splash.js';
import { type RowAttributes, VirtualList } from '../widgets/virtual-list.js';

/** A report's heading, or one of its changes. */
interface Line {
  readonly report: Report;
  readonly change?: Change;
}

/** What changed in the pinned values, stop by stop, with the latest at the top. */
export function ChangesPanel(): VNode {
  const bench = useWorkbench();
  const { pins } = bench;
  const reports = pins.reports.value;
  const lines = useMemo(
    (): Line[] =>
      reports.flatMap((report) => [
        { report },
        ...(report.changes?.items ?? []).map((change) => ({ report, change })),
      ]),
    [reports],
  );
  const [chosen, setChosen] = useState<Line | undefined>(undefined);

  const goTo = async ({ report: { pin, stop, focus }, change }: Line): Promise<void> => {
    if (!change || !focus) return;
    if (stop !== bench.stops.value || !bench.stack.isStopped.value)
      return notify('info', 'That was at an earlier stop, and the variables show the present one.');
    const now = bench.stack.focus.value;
    if (now?.threadId !== focus.threadId || now.frame !== focus.frame)
      await bench.stack.goTo(focus.threadId, focus.frame);
    await bench.variables.goTo(subjectNamed(pin.expression), change.parentPath ?? change.path);
  };
  const row = (index: number, attributes: RowAttributes): VNode => {
    const line = lines[index] as Line;
    const { report, change } = line;
    if (!change) {
      return (
        <div key={index} {...attributes} class="row heading" title={outcomeOf(report)}>
          <b class="code">{report.pin.expression}</b>
          <span class="grow">{outcomeOf(report)}</span>
          <span class="muted">
            stop {report.stop + 1}, in {report.place}
          </span>
        </div>
      );
    }
    const pointer = { onClick: (): void => attempt(goTo(line)) };
    return (
      <div key={index} {...attributes} {...pointer} class="row change code" title={change.label}>
        <span class="label">
          <bdi>{change.label}</bdi>
        </span>
        <Value node={change.before} absent="added" />
        <span class="muted">{change.change === 'changed' ? '→' : ' '}</span>
        <Value node={change.after} absent="removed" />
      </div>
    );
  };
  return (
    <>
      <div class="tools wrapping">
        <CodeInput
          label="Expression to pin"
          onEnter={(text) => attempt(pins.add(subjectNamed(text), false))}
        />
        {pins.all.value.map((pin) => (
          <span key={pin} class="badge code">
            {pin.expression}
            <IconButton
              icon={X}
              label={`Unpin ${pin.expression}`}
              onClick={() => attempt(pins.remove(pin))}
            />
          </span>
        ))}
      </div>
      <Caveat
        text={
          pins.dropped.value > 0 && `${counted(pins.dropped.value, 'older comparison')} had to make room.`
        }
      />
      {lines.length === 0 ? (
        <Empty>
          Choose Pin in a variable's menu. All that changes in it, however deep, is then listed at each stop.
        </Empty>
      ) : (
        <VirtualList
          role="listbox"
          label="Changes"
          class="changes"
          count={lines.length}
          active={chosen ? lines.indexOf(chosen) : -1}
          onActive={(index) => setChosen(lines[index])}
          onKeyDown={({ key }) => key === 'Enter' && chosen && attempt(goTo(chosen))}
          row={row}
        />
      )}
    </>
  );
}

function outcomeOf({ changes, problem }: Report): string {
  if (!changes) return problem ?? 'Kept, to compare with at the next stop';
  const { length } = changes.items;
  const cause = causeOfCut(changes);
  const since = changes.span > 1 ? ` over ${changes.span} stops` : '';
  const listed = changes.changes > length ? `, of which the first ${count(length)} are listed` : '';
  return `${length > 0 ? counted(changes.changes, 'change') : 'No change'}${since}${listed}${cause ? ` in what was read: ${cause}` : ''}`;
}

function Value({ node, absent }: { node: JsonNode | undefined; absent: string }): VNode {
  if (!node) return <span class="value unavailable">{absent}</span>;
  const text = node.note ?? valueText(nodeFromJson(node), radix.value);
  return (
    <span class={`value ${node.kind}`} title={text}>
      {text}
    </span>
  );
}
