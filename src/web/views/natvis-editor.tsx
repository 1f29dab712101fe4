import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { StreamLanguage } from '@codemirror/language';
import { xml } from '@codemirror/legacy-modes/mode/xml';
import { Compartment, EditorState, type Text } from '@codemirror/state';
import { Decoration, EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { highlighting, underPolicy } from '../source/language.js';

export interface Position {
  readonly line: number;
  readonly column: number;
}

interface Props {
  readonly text: string;
  /** Their lines are marked. */
  readonly faults: readonly Position[];
  /** A new object moves the cursor there. */
  readonly cursor: Position | undefined;
  /** Without these it cannot be edited. */
  readonly editing?: { onInput(text: string): void; onApply(): void };
}

const marks = new Compartment();

/** Typing over coloured text, the browser would carry the colour on in a style attribute, which the policy forbids. */
const replacesSelection = EditorView.domEventHandlers({
  beforeinput: ({ inputType, data }, view) => {
    if (inputType !== 'insertText' || data === null || view.state.selection.main.empty) return false;
    if (!view.state.readOnly) view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type' });
    return true;
  },
});

function lineAt(doc: Text, { line }: Position): ReturnType<Text['line']> {
  return doc.line(Math.max(1, Math.min(line, doc.lines)));
}

export function NatvisEditor({ text, faults, cursor, editing }: Props): VNode {
  const element = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView | undefined>(undefined);
  const latest = useRef(editing);
  latest.current = editing;
  useLayoutEffect(() => {
    const apply = (): boolean => {
      latest.current?.onApply();
      return true;
    };
    const view = new EditorView({
      parent: element.current as HTMLElement,
      doc: text,
      extensions: [
        underPolicy,
        EditorState.readOnly.of(!editing),
        EditorView.contentAttributes.of({ 'aria-label': 'Natvis text', tabindex: '0' }),
        lineNumbers(),
        highlightSpecialChars(),
        history(),
        StreamLanguage.define(xml),
        highlighting,
        marks.of([]),
        replacesSelection,
        keymap.of([
          { key: 'Mod-Enter', run: apply },
          { key: 'Mod-s', run: apply },
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        EditorView.updateListener.of(
          ({ docChanged, state }) => docChanged && latest.current?.onInput(String(state.doc)),
        ),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, []);
  useLayoutEffect(() => {
    const view = editor.current as EditorView;
    if (!view.state.doc.eq(view.state.toText(text)))
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
  }, [text]);
  useLayoutEffect(() => {
    const lines = EditorView.decorations.compute(['doc'], ({ doc }) =>
      Decoration.set(
        faults.map((fault) => Decoration.line({ class: 'trouble' }).range(lineAt(doc, fault).from)),
        true,
      ),
    );
    editor.current?.dispatch({ effects: marks.reconfigure(lines) });
  }, [JSON.stringify(faults)]);
  useLayoutEffect(() => {
    const view = editor.current as EditorView;
    if (!cursor) return;
    const { from, to } = lineAt(view.state.doc, cursor);
    view.dispatch({ selection: { anchor: Math.min(from + cursor.column - 1, to) }, scrollIntoView: true });
    view.focus();
  }, [cursor]);
  return <div ref={element} class="editor" />;
}
