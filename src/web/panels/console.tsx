import { ChevronRight, Eraser } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { tabSignal } from '../state/stored.js';
import { useWorkbench } from '../state/workbench.js';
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
  useLayoutEffect(() => {
    if (follows.current) element.current?.scrollTo(0, element.current.scrollHeight);
  }, [entries]);

  const answer = async (text: string): Promise<string> => {
    const focus = bench.stack.focus.value;
    if (!hasConsole) return (await bench.debugger.evaluate({ expression: text, ...focus })).value;
    return (await bench.debugger.runConsole({ command: text, ...focus })).output;
  };
  const run = (text: string): void => {
    history.value = [...history.value.filter((other) => other !== text), text].slice(-MAX_HISTORY);
    follows.current = true;
    void log.command(text, answer(text));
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
