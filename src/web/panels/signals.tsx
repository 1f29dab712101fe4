import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import type { SignalRule } from '../../client/index.js';
import { hasProcess } from '../state/describe.js';
import { attempt } from '../state/notices.js';
import { useWorkbench } from '../state/workbench.js';
import { Filter, matches } from '../widgets/filter.js';
import { Empty, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { useReturns } from '../widgets/use-returns.js';

const COLUMNS = [
  ['stop', 'Stop on'],
  ['pass', 'Pass on'],
] as const;

/** What each signal does, and a way to send it. */
export function SignalsPanel(): VNode {
  const bench = useWorkbench();
  const { target } = bench.status.value;
  const filter = useSignal('');
  const edits = useSignal(0);
  const { value, error } = useAnswer(
    (signal) => bench.debugger.listSignals({}, { signal }),
    [edits.value, useReturns(), target?.pid, bench.connection.value],
  );
  const rules = (value?.items ?? []).filter(({ name, description }) =>
    matches(filter.value, `${name} ${description}`),
  );

  // The box shows the wish at once; the table is then read again, which undoes one that was refused.
  const change = (rule: SignalRule, field: 'stop' | 'pass', wanted: boolean): void => {
    rule[field] = wanted;
    attempt(bench.debugger.changeSignal({ signal: rule.name, [field]: wanted }).finally(() => edits.value++));
  };
  return (
    <>
      <div class="tools">
        <Filter label="Find a signal" value={filter} />
        <span class="muted grow end">A stopped program resumes with a signal that is sent.</span>
      </div>
      <Problem text={error} />
      {value && rules.length === 0 && <Empty>No signal matches.</Empty>}
      <div class="table" hidden={rules.length === 0}>
        <table aria-label="Signals">
          <thead>
            <tr>
              <th>Signal</th>
              <th title="Stop the program when the signal arrives">Stop</th>
              <th title="Let the program have the signal">Pass</th>
              <th class="rest">Meaning</th>
              <td />
            </tr>
          </thead>
          <tbody>
            {rules.map((rule) => (
              <tr key={rule.name}>
                <td class="code">{rule.name}</td>
                {COLUMNS.map(([field, label]) => (
                  <td key={field}>
                    <input
                      type="checkbox"
                      aria-label={`${label} ${rule.name}`}
                      checked={rule[field]}
                      onChange={({ currentTarget }) => change(rule, field, currentTarget.checked)}
                    />
                  </td>
                ))}
                <td class="muted rest">{rule.description}</td>
                <td>
                  <button
                    type="button"
                    aria-label={`Send ${rule.name}`}
                    disabled={!hasProcess(bench.status.value)}
                    onClick={() => attempt(bench.debugger.sendSignal({ signal: rule.name }))}
                  >
                    Send
                  </button>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}
