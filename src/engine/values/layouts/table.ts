import { Fault } from '../faults.js';
import { array, choice, record, variableLength, wrapper } from '../forms/aggregates.js';
import { bitset, bitVector } from '../forms/bit-sets.js';
import { float } from '../forms/floats.js';
import { integer } from '../forms/integers.js';
import { list, swissTable, tree } from '../forms/node-containers.js';
import { withNote } from '../forms/notes.js';
import { pointer, reference } from '../forms/pointers.js';
import { formatted, printed } from '../forms/printed.js';
import { bTree } from '../forms/rust-b-trees.js';
import { variants } from '../forms/rust-enums.js';
import { fatPointer } from '../forms/rust-unsized.js';
import { deque, ring, span } from '../forms/sequences.js';
import { characters, cString, text } from '../forms/strings.js';
import type { Catalogue } from '../views/catalogue.js';
import { NO_VIEW } from '../views/formats.js';
import { viewed } from '../views/viewed.js';
import { type Compiler, Layout, type LayoutTable } from './layout.js';
import type { Form, Forms, LayoutSpec } from './spec.js';

const COMPILERS: { readonly [K in keyof Forms]: Compiler<K> } = {
  integer,
  float,
  formatted,
  record,
  array,
  variableLength,
  wrapper,
  choice,
  variants,
  pointer,
  fatPointer,
  reference,
  cString,
  characters,
  text,
  span,
  ring,
  deque,
  bitVector,
  bitset,
  list,
  tree,
  bTree,
  swissTable,
  function: (_form, layout) => {
    layout.needed = 0;
    return (item) => item.show('pointer', 't', item.address);
  },
  opaque: ({ reason }, layout) => {
    layout.needed = 0;
    return () => {
      throw new Fault(reason, 'unavailable');
    };
  },
};

/** The layouts that GDB has sent for one version of the program's symbols. */
export class Layouts implements LayoutTable {
  readonly #specs = new Map<number, LayoutSpec>();
  readonly #layouts = new Map<number, Layout>();
  readonly #identities = new Map<string, number>();
  readonly #inViews = new Map<string, Layout>();
  readonly untyped: Layout = this.invent({ form: 'opaque', reason: 'no type' }, 0);

  /** Without a catalogue, no view is used. */
  constructor(readonly catalogue?: Catalogue) {}

  add(specs: readonly LayoutSpec[]): void {
    for (const spec of specs) this.#specs.set(spec.id, spec);
  }

  has(id: number): boolean {
    return this.#specs.has(id);
  }

  get(id: number): Layout {
    const known = this.#layouts.get(id);
    if (known) return known;
    const spec = this.#specs.get(id);
    if (!spec) throw new Fault('GDB did not describe the type.');
    const layout = this.#create(spec, '');
    // Known before it is compiled, since a type may hold a container of itself.
    this.#layouts.set(id, layout);
    return this.#compile(layout);
  }

  invent(form: Form, size: number): Layout {
    return this.#compile(new Layout({ ...form, id: -1, name: '', size, identity: '' }, 0));
  }

  inView({ spec }: Layout, name: string): Layout {
    const key = `${spec.id} ${name}`;
    const layout = this.#inViews.get(key) ?? this.#compile(this.#create(spec, name), name);
    this.#inViews.set(key, layout);
    return layout;
  }

  /** An object in another view has another identity, since it cannot be an alias of its usual self. */
  #create(spec: LayoutSpec, view: string): Layout {
    const key = `${view} ${spec.size} ${spec.identity}`;
    const identity = this.#identities.get(key) ?? this.#identities.size + 1;
    this.#identities.set(key, identity);
    // Objects of no size share their address with others of the same type.
    return new Layout(spec, spec.size ? identity : 0);
  }

  #compile(layout: Layout, view = ''): Layout {
    const { spec } = layout;
    const bare = (COMPILERS[spec.form] as Compiler<keyof Forms>)(spec, layout, this);
    const decode = spec.note ? withNote(bare, spec.note) : bare;
    layout.printed &&= view !== NO_VIEW;
    layout.decode = layout.printed ? printed(decode) : decode;
    const catalogue = spec.id >= 0 && view !== NO_VIEW ? this.catalogue : undefined;
    const throughView = catalogue && viewed(layout, catalogue, view, layout.decode);
    layout.childless = (layout.atomic || spec.form === 'text') && !layout.printed && !throughView;
    if (throughView) {
      layout.decode = throughView;
      layout.printed = false;
    }
    return layout;
  }
}
