import type { VNode } from 'preact';
import type { Frame, Thread } from '../../client/index.js';
import { attempt } from '../state/notices.js';
import { baseName, isOwnSource } from '../state/paths.js';
import { useWorkbench } from '../state/workbench.js';
import { Section } from '../widgets/section.js';
import { Empty } from '../widgets/splash.js';
import { VirtualList } from '../widgets/virtual-list.js';
import { ForkButton } from './fork-button.js';

export function ThreadSection(): VNode {
  const bench = useWorkbench();
  const { stack } = bench;
  const threads = stack.threads.value;
  const chosen = stack.threadId.value;
  const hasForked = new Set(threads.map(({ pid }) => pid)).size > 1;
  return (
    <Section title="Threads" tools={bench.may('setForkRule') && bench.isLive && <ForkButton />}>
      {threads.length === 0 ? (
        <Empty>{bench.status.value.state === 'stopped' ? '' : 'Shown when the program stops.'}</Empty>
      ) : (
        <VirtualList
          role="listbox"
          label="Threads"
          class="at-stop"
          count={threads.length}
          active={threads.findIndex(({ id }) => id === chosen)}
          onActive={(index) => stack.chooseThread((threads[index] as Thread).id)}
          row={(index, attributes) => {
            const { id, name, pid, frame } = threads[index] as Thread;
            return (
              <div key={id} {...attributes} class="row" title={`${name}\n${frame?.function ?? ''}`}>
                <span class="muted fixed">{id}</span>
                <span>{name}</span>
                {hasForked && <span class="badge fixed">pid {pid}</span>}
                <span class="muted grow end">{frame?.function}</span>
              </div>
            );
          }}
        />
      )}
    </Section>
  );
}

export function StackSection(): VNode {
  const { stack, status } = useWorkbench();
  const frames = stack.frames.value;
  return (
    <Section title="Call stack">
      {frames.length === 0 ? (
        <Empty>{status.value.state === 'stopped' ? '' : 'Shown when the program stops.'}</Empty>
      ) : (
        <VirtualList
          role="listbox"
          label="Frames"
          class="at-stop"
          count={frames.length}
          active={stack.frame.value?.level ?? 0}
          onActive={(index) => stack.chooseFrame(frames[index] as Frame)}
          row={(index, attributes) => {
            const frame = frames[index] as Frame;
            const args = (frame.args ?? []).map(({ name, value }) => `${name}=${value}`).join(', ');
            const name = frame.function ?? frame.address ?? '??';
            return (
              <div
                key={index}
                {...attributes}
                class="row"
                title={`${name}(${args})\n${frame.file ? `${frame.file}:${frame.line}` : (frame.library ?? '')}`}
              >
                <span class="muted fixed level">{frame.level}</span>
                <span class={isOwnSource(frame.file) ? 'code' : 'code muted'}>{name}</span>
                <span class="code muted grow">{args}</span>
                <span class="muted place">
                  <span>{baseName(frame.file ?? frame.library ?? '')}</span>
                  {frame.file && `:${frame.line}`}
                </span>
              </div>
            );
          }}
        />
      )}
      {stack.more.value && (
        <button type="button" class="wide" onClick={() => attempt(stack.loadMore())}>
          Show more frames
        </button>
      )}
    </Section>
  );
}
