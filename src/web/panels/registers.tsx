import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import type { Register } from '../../client/index.js';
import { attempt } from '../state/notices.js';
import { useWorkbench } from '../state/workbench.js';
import { CodeInput } from '../widgets/code-input.js';
import { Checkbox } from '../widgets/form.js';
import { Empty, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';

export function RegistersPanel(): VNode {
  const bench = useWorkbench();
  const focus = bench.stack.focus.value;
  const all = useSignal(false);
  const chosen = useSignal('');
  const { value, error } = useAnswer(
    focus && ((signal) => bench.debugger.listRegisters({ ...focus, all: all.value }, { signal })),
    [focus, all.value],
  );
  if (!bench.stack.frame.value) return <Empty>Shown when the program stops.</Empty>;
  const edited = value?.items.find(({ name }) => name === chosen.value);
  const write = ({ name }: Register, text: string): void =>
    attempt(bench.debugger.writeRegister({ register: name, value: text, ...focus }));
  return (
    <>
      <div class="tools">
        <Checkbox label="Floating-point and vector registers" value={all} />
        <span class="grow" />
        {edited && bench.isLive && (
          <>
            <span class="code">{edited.name} =</span>
            <CodeInput
              key={`${edited.name} ${edited.value}`}
              label={`New value of ${edited.name}`}
              initial={edited.value}
              onEnter={(text) => write(edited, text)}
            />
          </>
        )}
      </div>
      <Problem text={error} />
      <ul class="registers code at-stop" aria-label="Registers">
        {value?.items.map(({ name, value: bits, natural, changed }) => (
          <li key={name}>
            <button
              type="button"
              class="plain row"
              aria-pressed={name === chosen.value}
              title={`${bits}\n${natural}`}
              onClick={() => {
                chosen.value = name;
              }}
            >
              <span class="name">{name}</span>
              <span class="bits">
                <span class={changed ? 'changed' : undefined}>{bits}</span>
              </span>
              <span class="muted grow">
                {natural.startsWith(bits) ? natural.slice(bits.length).trim() : natural}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}
