import { ChevronRight, Eraser } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { notify } from '../state/notices.js';
import { tabSignal } from '../state/stored.js';
import { useWorkbench } from '../state/workbench.js';
import { counted } from '../variables/format.js';
import { CodeInput } from '../widgets/code-input.js';
import { IconButton } from '../widgets/icon-button.js';
import { Empty } from '../widgets/splash.js';

const MAX_HISTORY = 200;
const NEAR_THE_END = 30;
const history = tabSignal<readonly string[]>('history', []);

/** Takes the debugger's own commands, or expressions where the engine has no console. */
export function ConsolePanel(): VNode {
  const bench = useWorkbench();
  const { log } = bench;
  const entries = log.entries.value;
  const hasConsole = bench.may('runConsole');
  const element = useRef<HTMLDivElement>(null);
  const follows = useRef(true);
  const latest = useRef<Promise<unknown>>(Promise.resolve());
  useLayoutEffect(() => {
    if (follows.current) element.current?.scrollTo(0, element.current.scrollHeight);
  }, [entries]);

  const answer = async (text: string): Promise<string> => {
    const focus = bench.stack.focus.value;
    const { stop } = bench.status.value;
    if (!hasConsole) return (await bench.debugger.evaluate({ expression: text, ...focus })).value;
    const { output, truncated, threadId, frame } = await bench.debugger.runConsole({
      command: text,
      ...focus,
    });
    if (truncated) notify('warning', `The output of "${text}" was cut at 4 MiB.`);
    // The command may have been `up` or `thread 13`.
    const hasMoved = threadId !== focus?.threadId || frame !== focus?.frame;
    if (focus && threadId !== undefined && hasMoved && stop === bench.status.value.stop)
      await bench.stack.goTo(threadId, frame);
    return output;
  };
  const run = (text: string): void => {
    history.value = [...history.value.filter((other) => other !== text), text].slice(-MAX_HISTORY);
    follows.current = true;
    // Each waits for the one before it, which may choose the frame that it is meant for.
    const output = latest.current.then(() => answer(text));
    latest.current = output.catch(() => {});
    void log.command(text, output);
  };
  const complete = async (text: string): Promise<string[]> =>
    (await bench.debugger.complete({ text, console: hasConsole, ...bench.stack.focus.value })).items;
  const scrolling = {
    tabIndex: 0,
    onScroll: (): void => {
      const { scrollTop, scrollHeight, clientHeight } = element.current as HTMLElement;
      follows.current = scrollHeight - scrollTop - clientHeight < NEAR_THE_END;
    },
  };
  return (
    <>
      <div ref={element} class="console" role="log" aria-label="Console output" {...scrolling}>
        {entries.length === 0 && <Empty>Answers and the messages of logpoints appear here.</Empty>}
        {log.dropped.value > 0 && <Empty>{counted(log.dropped.value, 'older message')} dropped.</Empty>}
        {entries.map(({ id, kind, text }) => (
          <pre key={id} class={kind}>
            {text}
          </pre>
        ))}
      </div>
      {bench.may('evaluate') && (
        <div class="prompt">
          <ChevronRight size={14} aria-hidden />
          <CodeInput
            label={hasConsole ? 'Debugger command' : 'Expression to evaluate'}
            history={history.value}
            complete={bench.may('complete') ? complete : undefined}
            onEnter={run}
          />
          <IconButton icon={Eraser} label="Clear the console" onClick={() => log.clear()} />
        </div>
      )}
    </>
  );
}
