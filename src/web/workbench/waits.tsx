/** Who waits for whom, in words whose parts are links. */
import type { VNode } from 'preact';
import { describeWait, type Wait } from '../../client/index.js';
import { frameSummary } from '../state/frames.js';
import { attempt } from '../state/notices.js';
import { subjectNamed } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';

export function Deadlocks(): VNode {
  return (
    <div class="deadlocks at-stop" role="note" aria-label="Deadlock">
      {useWorkbench().threads.deadlocks.value.map((cycle) => (
        <p key={cycle[0]?.threadId}>
          <b>Deadlock.</b>
          {cycle.map((wait) => (
            <span key={wait.threadId} class="sentence">
              {' '}
              <ThreadLink id={wait.threadId} word="Thread" /> <PlaceLink id={wait.threadId} />{' '}
              <WaitWords wait={wait} />.
            </span>
          ))}
        </p>
      ))}
    </div>
  );
}

/** What a thread waits for, with links to the lock and to its holder. */
export function WaitWords({ wait }: { wait: Wait }): VNode {
  const bench = useWorkbench();
  const { threadId, kind, lock, name, owner } = wait;
  if (owner === undefined) return <>{describeWait(wait)}</>;
  const holder = owner === threadId ? 'itself' : <ThreadLink id={owner} word="thread" />;
  if (kind === 'join') return <>waits for {holder} to end</>;
  const show = (): void => {
    if (name) attempt(bench.variables.goTo(subjectNamed(name), []));
    else bench.showMemory(lock);
  };
  const title = name ? `Watch the lock, at ${lock}` : "Show the lock's memory";
  const link = (
    <button type="button" class="link" title={title} onClick={show}>
      {name ?? lock}
    </button>
  );
  return (
    <>
      waits for {kind} {bench.viewOnly ? (name ?? lock) : link}, held by {holder}
    </>
  );
}

function ThreadLink({ id, word }: { id: number; word: string }): VNode {
  const { stack } = useWorkbench();
  return (
    <button type="button" class="link" onClick={() => stack.chooseThread(id)}>
      {word} {id}
    </button>
  );
}

function PlaceLink({ id }: { id: number }): VNode | null {
  const { stack, threads } = useWorkbench();
  const frame = threads.frameOf(id);
  if (!frame) return null;
  return (
    <>
      in{' '}
      <button type="button" class="link" onClick={() => stack.chooseThread(id, frame.level)}>
        {frameSummary(frame)}
      </button>
    </>
  );
}
