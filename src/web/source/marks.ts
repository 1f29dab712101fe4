/** What the debugger draws over the source: breakpoints in the gutter, the current line, and its values. */
import { type Extension, RangeSet, StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, GutterMarker, gutter, WidgetType } from '@codemirror/view';

export interface Marks {
  /** Each breakpoint's classes, by line. */
  readonly breakpoints: ReadonlyMap<number, string>;
  readonly current?: { readonly line: number; readonly isCaller: boolean; readonly values: string };
}

export const setMarks = StateEffect.define<Marks>();

const marks = StateField.define<Marks>({
  create: () => ({ breakpoints: new Map() }),
  update: (old, { effects }) => effects.findLast((effect) => effect.is(setMarks))?.value ?? old,
});

class Dot extends GutterMarker {
  constructor(private readonly look: string) {
    super();
  }

  override eq(other: Dot): boolean {
    return other.look === this.look;
  }

  override toDOM(): HTMLElement {
    return Object.assign(document.createElement('span'), { className: this.look });
  }
}

class Values extends WidgetType {
  constructor(private readonly text: string) {
    super();
  }

  override eq(other: Values): boolean {
    return other.text === this.text;
  }

  toDOM(): HTMLElement {
    return Object.assign(document.createElement('span'), {
      className: 'line-values',
      textContent: this.text,
    });
  }
}

const dots = gutter({
  class: 'cm-breakpoints',
  renderEmptyElements: true,
  markers: ({ state }) => {
    const { breakpoints, current } = state.field(marks);
    const looks = [...breakpoints];
    if (current) looks.push([current.line, current.isCaller ? 'arrow caller' : 'arrow']);
    const inFile = looks.filter(([line]) => line >= 1 && line <= state.doc.lines);
    return RangeSet.of(
      inFile.map(([line, look]) => new Dot(look).range(state.doc.line(line).from)),
      true,
    );
  },
});

const currentLine = EditorView.decorations.compute([marks], (state) => {
  const { current } = state.field(marks);
  if (!current || current.line < 1 || current.line > state.doc.lines) return Decoration.none;
  const { from, to } = state.doc.line(current.line);
  const line = Decoration.line({ class: current.isCaller ? 'current caller' : 'current' }).range(from);
  const values = Decoration.widget({ widget: new Values(current.values), side: 1 }).range(to);
  return Decoration.set(current.values ? [line, values] : [line]);
});

export const debuggerMarks: Extension = [marks, dots, currentLine];
