import { ChevronDown, ChevronRight } from 'lucide-preact';
import type { VNode } from 'preact';
import { describeWait } from '../../client/index.js';
import { frameSummary } from '../state/frames.js';
import type { ThreadLine } from '../state/threads.js';
import { useWorkbench } from '../state/workbench.js';
import { count } from '../variables/format.js';
import { Section } from '../widgets/section.js';
import { Caveat, Empty } from '../widgets/splash.js';
import { type RowAttributes, VirtualList } from '../widgets/virtual-list.js';
import { ForkButton } from './fork-button.js';
import { Deadlocks } from './waits.js';

export function ThreadSection(): VNode {
  const bench = useWorkbench();
  const { stack, threads } = bench;
  const lines = threads.lines.value;
  const all = threads.all.value;
  const chosen = stack.threadId.value;
  const hasForked = new Set(all.map(({ pid }) => pid)).size > 1;
  const deadlocked = new Set(threads.stacks.value?.deadlocks.flat());
  const holdsChosen = (line: ThreadLine | undefined): boolean =>
    line?.threads.some(({ id }) => id === chosen) === true;
  const active = lines.findLastIndex(holdsChosen);
  const choose = (index: number): void => {
    // An open group stands for its first member, so from that member the keyboard goes on past the group.
    const isPassing = lines[index]?.isOpen && index === active - 1;
    const line = (isPassing && lines[index - 1]) || (lines[index] as ThreadLine);
    stack.chooseThread(line.threads[0].id);
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const group = lines.find((line) => line.threads.length > 1 && holdsChosen(line));
    if (group && key === (group.isOpen ? 'ArrowLeft' : 'ArrowRight')) threads.toggle(group);
  };

  const row = (index: number, attributes: RowAttributes): VNode => {
    const line = lines[index] as ThreadLine;
    const [{ id, name, pid, tid }] = line.threads;
    const where = line.frame ? frameSummary(line.frame) : '';
    const look = line.threads.some((thread) => deadlocked.has(thread.id)) ? 'row deadlocked' : 'row';
    if (line.threads.length > 1) {
      const Chevron = line.isOpen ? ChevronDown : ChevronRight;
      const onPointerDown = (): void => {
        if (!holdsChosen(line)) stack.chooseThread(id);
      };
      const pointer = { onPointerDown, onClick: (): void => threads.toggle(line) };
      return (
        <div key={index} {...attributes} {...pointer} class={`${look} group`} title={where}>
          <Chevron size={14} aria-hidden />
          <span class="grow">
            <b>{count(line.threads.length)} ×</b> {where}
          </span>
        </div>
      );
    }
    const wait = threads.waits.value.get(id);
    const title = [tid ? `${name} (kernel id ${tid})` : name, where, wait && describeWait(wait)];
    return (
      <div
        key={index}
        {...attributes}
        class={line.isMember ? `${look} member` : look}
        title={title.filter(Boolean).join('\n')}
      >
        <span class="muted fixed">{id}</span>
        <span class="thread-name">{name}</span>
        {hasForked && <span class="badge fixed">pid {pid}</span>}
        <span class="muted grow end">{line.isMember ? wait && describeWait(wait) : where}</span>
      </div>
    );
  };
  return (
    <Section
      title="Threads"
      heading={all.length > 1 ? <h2>{count(all.length)} threads</h2> : undefined}
      tools={bench.may('setForkRule') && bench.isLive && <ForkButton />}
    >
      {deadlocked.size > 0 && <Deadlocks />}
      <Caveat text={threads.stacks.value?.warnings.join(' ')} />
      {lines.length === 0 ? (
        <Empty>{bench.status.value.state === 'stopped' ? '' : 'Shown when the program stops.'}</Empty>
      ) : (
        <VirtualList
          role="listbox"
          label="Threads"
          class="at-stop"
          count={lines.length}
          active={active}
          onActive={choose}
          onKeyDown={onKeyDown}
          row={row}
        />
      )}
    </Section>
  );
}
