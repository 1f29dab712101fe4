import { ChevronRight, Copy, FoldVertical } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Frame } from '../../client/index.js';
import { argumentsText, type Fold, frameName, frameText, isOwnFrame } from '../state/frames.js';
import { attempt } from '../state/notices.js';
import { baseName } from '../state/paths.js';
import { foldsLibraries } from '../state/stack.js';
import { useWorkbench } from '../state/workbench.js';
import { copyText } from '../widgets/clipboard.js';
import { IconButton } from '../widgets/icon-button.js';
import { Section } from '../widgets/section.js';
import { Empty } from '../widgets/splash.js';
import { type RowAttributes, VirtualList } from '../widgets/virtual-list.js';
import { WaitWords } from './waits.js';

export function StackSection(): VNode {
  const { stack, status, threads } = useWorkbench();
  const lines = stack.lines.value;
  const level = stack.frame.value?.level ?? 0;
  const wait = threads.waits.value.get(stack.threadId.value ?? -1);
  const tools = (
    <>
      <IconButton
        icon={FoldVertical}
        label="Fold library frames"
        pressed={foldsLibraries.value}
        onClick={() => {
          foldsLibraries.value = !foldsLibraries.value;
        }}
      />
      <IconButton
        icon={Copy}
        label="Copy the stack"
        disabled={!stack.isStopped.value}
        onClick={() => attempt(stack.text().then(copyText))}
      />
    </>
  );
  /** Choosing a fold chooses its nearest frame, which unfolds it. */
  const choose = (index: number): void => {
    const line = lines[index] as Frame | Fold;
    const frames = 'frames' in line ? line.frames : [line];
    stack.chooseFrame((frames.findLast((frame) => frame.level < level) ?? frames[0]) as Frame);
  };
  const row = (index: number, attributes: RowAttributes): VNode => {
    const line = lines[index] as Frame | Fold;
    return (
      <div
        key={index}
        {...attributes}
        class="row frame"
        title={'frames' in line ? line.frames.map(frameName).join('\n') : frameText(line)}
      >
        {'frames' in line ? <FoldLine {...line} /> : <FrameLine frame={line} />}
      </div>
    );
  };
  return (
    <Section title="Call stack" tools={tools}>
      {wait && (
        <p class="wait muted at-stop">
          Thread {wait.threadId} <WaitWords wait={wait} />.
        </p>
      )}
      {lines.length === 0 ? (
        <Empty>{status.value.state === 'stopped' ? '' : 'Shown when the program stops.'}</Empty>
      ) : (
        <VirtualList
          role="listbox"
          label="Frames"
          class="at-stop"
          count={lines.length}
          active={lines.findIndex((line) => 'level' in line && line.level === level)}
          onActive={choose}
          row={row}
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

/** It is named by its outermost frame: what the program called. */
function FoldLine({ frames }: Fold): VNode {
  return (
    <>
      <ChevronRight size={14} class="muted" aria-hidden />
      <span class="muted fixed">{frames.length} library frames</span>
      <span class="code muted grow">{frames.map(frameName).reverse().join(', ')}</span>
    </>
  );
}

/** Where room is short, the arguments give way first, then the file, then the scope; the function's own name last. */
function FrameLine({ frame }: { frame: Frame }): VNode {
  const [, scope, name] = /^((?:[^(]*::)?)(.*)$/s.exec(frameName(frame)) ?? [];
  return (
    <>
      <span class="muted fixed level">{frame.level}</span>
      <span class={isOwnFrame(frame) ? 'code function' : 'code function muted'}>
        <span>{scope}</span>
        <span>{name}</span>
      </span>
      <span class="code muted grow">{argumentsText(frame)}</span>
      <span class="muted place">
        <span>{baseName(frame.file ?? frame.library ?? '')}</span>
        {frame.file && `:${frame.line}`}
      </span>
    </>
  );
}
