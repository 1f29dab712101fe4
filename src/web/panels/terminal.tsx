import '@xterm/xterm/css/xterm.css';
import { effect } from '@preact/signals';
import { FitAddon } from '@xterm/addon-fit';
import { type ITheme, Terminal } from '@xterm/xterm';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { inBackground } from '../state/notices.js';
import { theme, themeValue } from '../state/theme.js';
import { throttled } from '../state/throttled.js';
import { useWorkbench, type Workbench } from '../state/workbench.js';
import { TerminalFeed } from './terminal-feed.js';

/** Well inside the server's limit on a body, whatever the characters. */
const INPUT_PIECE = /.{1,16384}/gsu;

const HINTS = {
  launch: "The program's output appears here.",
  attach: 'An attached process keeps its own terminal.',
  core: 'A core file has no output.',
  remote: "A remote program uses gdbserver's terminal.",
};

export function TerminalPanel(): VNode {
  const bench = useWorkbench();
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const host = element.current as HTMLElement;
    const mayType = bench.may('writeTerminal');
    const terminal = new Terminal({
      fontFamily: themeValue('mono'),
      fontSize: 12,
      lineHeight: 1.2,
      scrollback: 10_000,
      minimumContrastRatio: 4.5,
      disableStdin: !mayType,
      // An adapter that has no terminal sends bare line feeds.
      convertEol: true,
      // The program's output stays text: it cannot offer links.
      linkHandler: { activate: () => {} },
    });
    const fit = new FitAddon();
    terminal.loadAddon(fit);
    terminal.open(host);
    terminal.textarea?.setAttribute('aria-label', "The program's terminal");
    terminal.attachCustomKeyEventHandler((event) => !isForBrowser(event, terminal, mayType));

    terminal.onWriteParsed(() => {
      const { cursorX, cursorY } = terminal.buffer.active;
      if (cursorX + cursorY > 0) host.classList.remove('blank');
    });

    const feed = new TerminalFeed(bench, terminal);
    const type = typist(bench);
    // Replayed output may hold queries, which the program has had answered already.
    terminal.onData((text) => feed.isReplaying || type(text));
    const tellSize = throttled(() => {
      const size = { columns: terminal.cols, rows: terminal.rows };
      if (bench.may('changeTerminal')) inBackground(bench.debugger.changeTerminal(size));
    });
    terminal.onResize(tellSize);
    const observer = new ResizeObserver(() => host.clientHeight > 0 && fit.fit());
    observer.observe(host);
    const stopTheme = effect(() => {
      terminal.options.theme = coloursOf(theme.value);
    });
    return () => {
      observer.disconnect();
      stopTheme();
      feed.stop();
      terminal.dispose();
    };
  }, [bench]);
  const hint = HINTS[bench.status.value.target?.kind ?? 'launch'];
  return <div ref={element} class="terminal-host blank" data-hint={hint} />;
}

/** The way out by keyboard, copying a selection, and pasting. */
function isForBrowser(
  { key, shiftKey, ctrlKey }: KeyboardEvent,
  terminal: Terminal,
  mayType: boolean,
): boolean {
  if (key === 'Tab') return shiftKey || !mayType;
  return ctrlKey && (key === 'v' || (key === 'c' && terminal.hasSelection()));
}

/** Sends keys one request at a time, so that they arrive in order. */
function typist(bench: Workbench): (text: string) => void {
  let waiting = '';
  let isSending = false;
  const send = async (): Promise<void> => {
    isSending = true;
    try {
      while (waiting) {
        const pieces = waiting.match(INPUT_PIECE) ?? [];
        waiting = '';
        for (const text of pieces) await bench.debugger.writeTerminal({ text });
      }
    } finally {
      isSending = false;
    }
  };
  return (text) => {
    waiting += text;
    if (!isSending) inBackground(send());
  };
}

function coloursOf(name: 'light' | 'dark'): ITheme {
  return {
    background: themeValue('surface'),
    foreground: themeValue('text'),
    cursor: themeValue('text'),
    cursorAccent: themeValue('surface'),
    selectionBackground: name === 'dark' ? '#3b5b8f' : '#bcd4fb',
  };
}
