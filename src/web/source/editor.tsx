import { standardKeymap } from '@codemirror/commands';
import { highlightSelectionMatches, search, searchKeymap } from '@codemirror/search';
import { EditorState, type Extension } from '@codemirror/state';
import {
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import { effect, untracked } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { linesOf, lookOf } from '../state/breakpoints.js';
import { isTrouble, statusText } from '../state/describe.js';
import { radix } from '../state/variables.js';
import { useWorkbench, type Workbench } from '../state/workbench.js';
import { summary } from '../variables/format.js';
import { Row } from '../variables/rows.js';
import { showMenu } from '../widgets/menu.js';
import { valuesOnHover } from './hover.js';
import { highlighting, underPolicy } from './language.js';
import { debuggerMarks, type Marks, setMarks } from './marks.js';
import { placeMenu } from './place-menu.js';

interface Props {
  readonly path: string;
  readonly text: string;
  readonly language: Extension;
}

const SCROLL_MARGIN = 60;
const LINE_VALUES = 4;
const LINE_VALUE_LENGTH = 60;

/** Where each file was left, to return there when its tab is chosen again. */
const scrolls = new Map<string, ReturnType<EditorView['scrollSnapshot']>>();

export function Editor({ path, text, language }: Props): VNode {
  const bench = useWorkbench();
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const view = new EditorView({
      parent: element.current as HTMLElement,
      doc: text,
      scrollTo: scrolls.get(path),
      extensions: [language, extensionsFor(bench, path)],
    });
    view.dom.querySelector<HTMLElement>('.cm-gutters')?.addEventListener('click', ({ clientY }) => {
      bench.breakpoints.toggle({ file: path, line: lineAt(view, clientY) });
    });
    view.dom.addEventListener('contextmenu', (event) => {
      const { selection } = view.state;
      const inText = view.contentDOM.contains(event.target as Node);
      if (inText && !selection.main.empty) return;
      showMenu(event, placeMenu(bench, { file: path, line: lineAt(view, event.clientY) }));
    });
    // A panel that takes more room must not push the current line out of sight.
    let height = 0;
    const observer = new ResizeObserver(() => {
      const { scrollTop, clientHeight } = view.scrollDOM;
      const { top, bottom } = view.lineBlockAt(view.state.selection.main.head);
      const wasInView = top >= scrollTop && bottom <= scrollTop + height;
      if (wasInView && bottom + SCROLL_MARGIN > scrollTop + clientHeight && clientHeight < height)
        view.scrollDOM.scrollTop = top - clientHeight / 2;
      height = clientHeight;
    });
    observer.observe(view.scrollDOM);
    let shown = '';
    let isNew = !scrolls.has(path);
    const stops = [
      effect(() => {
        const marks = marksFor(bench, path, view.state);
        const key = JSON.stringify([[...marks.breakpoints], marks.current]);
        if (key !== shown) view.dispatch({ effects: setMarks.of(marks) });
        shown = key;
      }),
      effect(() => {
        const place = bench.sources.place.value;
        if (place.path === path) untracked(() => goTo(view, place, isNew));
        isNew = false;
      }),
    ];
    return () => {
      for (const stop of stops) stop();
      observer.disconnect();
      scrolls.set(path, view.scrollSnapshot());
      bench.sources.cursor = undefined;
      view.destroy();
    };
  }, [bench, path, text, language]);
  return <div ref={element} class="editor" />;
}

function extensionsFor(bench: Workbench, path: string): Extension {
  return [
    underPolicy,
    EditorState.readOnly.of(true),
    // The debugger counts lines by LF alone.
    EditorState.lineSeparator.of('\n'),
    EditorView.contentAttributes.of({ 'aria-label': `Source of ${path}`, inputmode: 'none', tabindex: '0' }),
    debuggerMarks,
    lineNumbers(),
    highlightActiveLineGutter(),
    highlightSpecialChars(),
    highlightSelectionMatches(),
    highlighting,
    search({ top: true }),
    keymap.of([...searchKeymap, ...standardKeymap]),
    valuesOnHover(bench),
    EditorView.updateListener.of(({ state }) => {
      bench.sources.cursor = { file: path, line: state.doc.lineAt(state.selection.main.head).number };
    }),
  ];
}

function lineAt(view: EditorView, clientY: number): number {
  return view.state.doc.lineAt(view.lineBlockAtHeight(clientY - view.documentTop).from).number;
}

/** A line that is in view stays where it is, so that stepping does not move the page. */
function goTo(view: EditorView, { line, focus }: { line?: number; focus?: boolean }, isNew: boolean): void {
  if (focus) requestAnimationFrame(() => view.focus());
  if (!line) return;
  const { from } = view.state.doc.line(Math.min(line, view.state.doc.lines));
  const { scrollTop, clientHeight } = view.scrollDOM;
  const { top } = view.lineBlockAt(from);
  const isNear = !isNew && top > scrollTop - SCROLL_MARGIN && top < scrollTop + clientHeight;
  const effects = EditorView.scrollIntoView(from, {
    y: isNear ? 'nearest' : 'center',
    yMargin: SCROLL_MARGIN,
  });
  view.dispatch({ selection: { anchor: from }, effects });
}

function marksFor(bench: Workbench, path: string, { doc }: EditorState): Marks {
  const breakpoints = new Map<number, string>();
  for (const breakpoint of bench.breakpoints.all.value) {
    for (const { file, line } of linesOf(breakpoint))
      if (file === path) breakpoints.set(line, lookOf(breakpoint));
  }
  const frame = bench.stack.frame.value;
  if (frame?.file !== path || !frame.line || frame.line > doc.lines) return { breakpoints };
  const values = valuesNamedIn(bench, doc.line(frame.line).text);
  const status = bench.status.value;
  const isHere = isTrouble(status.stop) && status.stop?.threadId === bench.stack.threadId.value;
  const trouble = isHere ? statusText(status) : undefined;
  return { breakpoints, current: { line: frame.line, isCaller: frame.level > 0, values, trouble } };
}

/** The simple locals that a line mentions. */
function valuesNamedIn(bench: Workbench, line: string): string {
  const { locals } = bench.variables;
  if (!locals.isFresh.value) return '';
  const words = new Set(line.replace(/"(\\.|[^"\\])*"|\/\/.*/g, '').match(/(?<![\w.]|->)\w+/g));
  const named = locals.lines.value
    .filter((row) => row instanceof Row && !row.parent && words.has(row.node.name) && !row.isAmbiguous)
    .filter((row): row is Row => ['scalar', 'enum', 'string'].includes((row as Row).node.kind));
  const values = named.slice(0, LINE_VALUES).map((row) => {
    const text = summary(row, radix.value);
    return `${row.node.name} = ${text.length > LINE_VALUE_LENGTH ? `${text.slice(0, LINE_VALUE_LENGTH)}…` : text}`;
  });
  return values.join(', ') + (named.length > LINE_VALUES ? ', …' : '');
}
