/** Reads a Natvis file into its `Type` entries, and checks all that can be checked without a program. */
import { quoted } from '../../../models/errors.js';
import type { ViewWarning } from '../../../models/interfaces/debugger/views.js';
import { parseExpression, parseFormatted, parseTypeName } from '../expressions/parser.js';
import { ExpressionError } from '../expressions/syntax.js';
import { childrenOf, type Element, ElementError, isSet, notNatvis, readElements } from './elements.js';
import { splitDisplayString } from './formats.js';
import { keyOf, type Name, parseName } from './type-names.js';

const MAX_WARNINGS = 1000;
const PRIORITIES = ['Low', 'MediumLow', 'Medium', 'MediumHigh', 'High'];

/** One name of a `Type`: its own, or an `AlternativeType`. */
export interface Entry {
  readonly file: NatvisFile;
  readonly element: Element;
  readonly pattern: Name;
  readonly priority: number;
  readonly inheritable: boolean;
  readonly intrinsics: readonly Element[];
}

const STATEMENTS = 'Loop If Elseif Else Exec Break Item';
const LISTS = 'ArrayItems IndexListItems LinkedListItems TreeItems CustomListItems';

/** By element: what its text is, the children that it may have, and those attributes and children that it needs. */
const GRAMMAR: Readonly<Record<string, { text?: 'expression' | 'display'; may?: string; needs?: string }>> = {
  Type: {
    may: 'AlternativeType Intrinsic DisplayString StringView Expand SmartPointer v:Typedef v:Constant v:Check v:Require',
  },
  AlternativeType: { needs: '@Name' },
  Intrinsic: { may: 'Parameter', needs: '@Name' },
  Parameter: { needs: '@Type' },
  'v:Typedef': { needs: '@Name @Type' },
  'v:Constant': { text: 'expression', needs: '@Name' },
  Expand: { may: `Item ExpandedItem Synthetic ${LISTS}` },
  Synthetic: { may: 'DisplayString StringView Expand', needs: '@Name' },
  ArrayItems: { may: 'Direction Rank Size LowerBound ValuePointer', needs: 'Size ValuePointer' },
  IndexListItems: { may: 'Size ValueNode', needs: 'Size ValueNode' },
  LinkedListItems: {
    may: 'Size HeadPointer NextPointer ValueNode',
    needs: 'HeadPointer NextPointer ValueNode',
  },
  TreeItems: {
    may: 'Size HeadPointer LeftPointer RightPointer ValueNode',
    needs: 'HeadPointer LeftPointer RightPointer ValueNode',
  },
  CustomListItems: { may: `Variable Size Skip v:Check ${STATEMENTS}` },
  Variable: { needs: '@Name @InitialValue' },
  Loop: { may: `v:Check ${STATEMENTS}` },
  If: { may: `v:Check ${STATEMENTS}`, needs: '@Condition' },
  Elseif: { may: `v:Check ${STATEMENTS}`, needs: '@Condition' },
  Else: { may: `v:Check ${STATEMENTS}` },
  DisplayString: { text: 'display' },
  ...Object.fromEntries(
    `Item ExpandedItem StringView SmartPointer Exec Rank Size LowerBound ValuePointer ValueNode HeadPointer
    NextPointer LeftPointer RightPointer v:Check v:Require`
      .split(/\s+/)
      .map((tag) => [tag, { text: 'expression' }]),
  ),
};
/** These steer Visual Studio's windows and add-ins, or only make it quicker. */
const IGNORED =
  /^(\?.*|UIVisualizer|CustomVisualizer|Version|MostDerivedType|LocalizedStrings|HResult|Skip)$/;
const EXPRESSIONS =
  'Condition Expression InitialValue v:Key v:Value v:Expired v:End v:LowerBound v:Capacity v:Resize'.split(
    ' ',
  );

/** Which names are types is not known yet, and `(A)(B)2` parses only if they are. */
function checkText(parse: (text: string, isType: () => boolean) => unknown, text: string): void {
  try {
    parse(text, () => true);
  } catch {
    parse(text, () => false);
  }
}

function checkSyntax({ tag, text, attributes }: Element): void {
  const kind = GRAMMAR[tag]?.text;
  if (kind === 'expression') checkText(tag === 'Exec' ? parseExpression : parseFormatted, text);
  if (kind === 'display')
    for (const { code } of splitDisplayString(text)) code && checkText(parseFormatted, code);
  for (const name of EXPRESSIONS)
    if (attributes[name] !== undefined) checkText(parseFormatted, attributes[name]);
  if (attributes.Type !== undefined) checkText(parseTypeName, attributes.Type);
}

/** As in Visual Studio, other views can use `->` on a type with a `SmartPointer`, and `[]` on one with a plain list. */
function operatorsOf(type: Element): Element[] {
  const intrinsic = (from: Element, name: string, body: string, children: Element[] = []): Element[] =>
    from.attributes.Condition
      ? []
      : [{ ...from, tag: 'Intrinsic', attributes: { Name: name, Expression: body }, children }];
  const index = [{ ...type, tag: 'Parameter', attributes: { Name: '$i', Type: 'ptrdiff_t' }, children: [] }];
  const lists = childrenOf(type, 'Expand').flatMap(({ children }) =>
    children.filter(({ tag }) => tag.endsWith('Items')),
  );
  const [list] = lists;
  const { Condition: condition, 'v:Key': key, 'v:LowerBound': lowest } = list?.attributes ?? {};
  const isPlain = list && lists.length === 1 && !condition && !key && !lowest && !isSet(list, 'v:Bits');
  const parts = isPlain ? list.children.filter(({ tag }) => tag !== 'Size') : [];
  const [part] = parts.length === 1 ? parts : [];
  return [
    ...childrenOf(type, 'SmartPointer').flatMap((one) => intrinsic(one, 'operator->', one.text)),
    ...(part?.tag === 'ValuePointer' ? intrinsic(part, 'operator[]', `(${part.text})[$i]`, index) : []),
    ...(part?.tag === 'ValueNode' ? intrinsic(part, 'operator[]', part.text, index) : []),
  ];
}

export class NatvisFile {
  /** The names of the entries that can be used. */
  readonly types: string[] = [];
  readonly warnings: ViewWarning[] = [];
  /** The functions that are outside any `Type`. */
  readonly intrinsics: readonly Element[];
  /** The names of its `v:Typedef`s and `v:Constant`s. */
  readonly stated = new Set<string>();
  readonly #entries = new Map<string, Entry[]>();

  /** Throws `bad_views` if the text is not Natvis. The expressions of a built-in file are parsed only when used. */
  constructor(
    readonly name: string,
    readonly text: string,
    readonly builtIn = false,
  ) {
    const root = readElements(text);
    if (root.tag !== 'AutoVisualizer')
      throw notNatvis(root, `It starts with <${root.tag}>, not <AutoVisualizer>.`);
    this.intrinsics = childrenOf(root, 'Intrinsic').filter((one) => this.#passes(() => this.#check(one)));
    for (const element of root.children) {
      if (element.tag === 'Type') this.#passes(() => this.#add(element));
      else if (element.tag !== 'Intrinsic' && !IGNORED.test(element.tag)) this.#unknown(element, root);
    }
  }

  /** The entries that may match names with this `keyOf`. */
  entries(key: string): readonly Entry[] {
    return this.#entries.get(key) ?? [];
  }

  /** `type` is the one that an entry did not fit. */
  warn({ element: { line, column }, message }: ElementError, type?: string): void {
    const isKnown = this.warnings.some(
      (one) => one.line === line && one.column === column && one.type === type,
    );
    if (!isKnown && this.warnings.length < MAX_WARNINGS) {
      this.warnings.push({ line, column, message, ...(type !== undefined && { type }) });
    }
  }

  #passes(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof ElementError)) throw error;
      this.warn(error);
      return false;
    }
  }

  #unknown(element: Element, parent: Element): void {
    this.warn(
      new ElementError(element, `<${element.tag}> has no meaning in <${parent.tag}>, and is ignored.`),
    );
  }

  #check(element: Element): void {
    const { tag, attributes, children } = element;
    const { may = '', needs } = GRAMMAR[tag] ?? {};
    for (const need of needs?.split(' ') ?? []) {
      const isMet =
        need[0] === '@' ? attributes[need.slice(1)] !== undefined : childrenOf(element, need).length > 0;
      if (!isMet) throw new ElementError(element, `<${tag}> has no ${need.replace('@', '')}.`);
    }
    try {
      if (!this.builtIn) checkSyntax(element);
    } catch (error) {
      throw error instanceof ExpressionError ? new ElementError(element, error.message) : error;
    }
    for (const child of children) {
      if (IGNORED.test(child.tag)) continue;
      if (!may.split(' ').includes(child.tag)) {
        throw new ElementError(child, `<${child.tag}> has no meaning in <${tag}>.`);
      }
      // These cost only themselves: a function is compiled where it is called.
      if (isSet(child, 'Optional') || child.tag === 'Intrinsic') this.#passes(() => this.#check(child));
      else this.#check(child);
    }
  }

  #add(element: Element): void {
    this.#check(element);
    const intrinsics = [...childrenOf(element, 'Intrinsic'), ...operatorsOf(element)];
    const named = [element, ...childrenOf(element, 'AlternativeType')].map((one) => {
      const { Name: name = '', Priority: rank = element.attributes.Priority ?? 'Medium' } = one.attributes;
      const pattern = parseName(name);
      if (!pattern) throw new ElementError(one, `${quoted(name)} is not a type's name.`);
      const priority = PRIORITIES.indexOf(rank);
      if (priority < 0) throw new ElementError(one, `Priority must be one of ${PRIORITIES.join(', ')}.`);
      const inheritable = isSet(one, 'Inheritable', isSet(element, 'Inheritable', true));
      return { key: keyOf(name), entry: { file: this, element, pattern, priority, inheritable, intrinsics } };
    });
    this.types.push(element.attributes.Name as string);
    for (const { tag, attributes } of element.children) {
      if (tag === 'v:Typedef' || tag === 'v:Constant') this.stated.add(attributes.Name as string);
    }
    for (const { key, entry } of named) {
      if (this.#entries.has(key)) this.#entries.get(key)?.push(entry);
      else this.#entries.set(key, [entry]);
    }
  }
}
