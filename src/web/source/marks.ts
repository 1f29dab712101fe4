/** What the debugger draws over the source: breakpoints in the gutter, the current line, and its values. */
import { type Extension, RangeSet, StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, GutterMarker, gutter, WidgetType } from '@codemirror/view';
import { visible } from '../widgets/visible-text.js';

export interface Marks {
  /** Each breakpoint's classes, by line. */
  readonly breakpoints: ReadonlyMap<number, string>;
  readonly current?: {
    readonly line: number;
    readonly isCaller: boolean;
    readonly values: string;
    /** The signal or exception that stopped the program here. */
    readonly trouble?: string;
  };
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

class Note extends WidgetType {
  constructor(
    private readonly look: string,
    private readonly text: string,
  ) {
    super();
  }

  override eq(other: Note): boolean {
    return other.look === this.look && other.text === this.text;
  }

  toDOM(): HTMLElement {
    return Object.assign(document.createElement('span'), {
      className: this.look,
      textContent: visible(this.text),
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
  const { isCaller, trouble, values } = current;
  const look = `current${isCaller ? ' caller' : ''}${trouble ? ' trouble' : ''}`;
  const ranges = [Decoration.line({ class: look }).range(from)];
  if (values) ranges.push(Decoration.widget({ widget: new Note('line-values', values), side: 1 }).range(to));
  if (trouble) {
    ranges.push(
      Decoration.widget({ widget: new Note('line-trouble', trouble), side: 2, block: true }).range(to),
    );
  }
  return Decoration.set(ranges, true);
});

export const debuggerMarks: Extension = [marks, dots, currentLine];
