/** What the answers in the dialog come to: a Natvis entry, or for a variable that belongs to no struct, a watch. */
import type { Row } from '../variables/rows.js';
import { ownerOf, type ViewDraft } from './menu.js';
import { type Entry, element, typeName } from './natvis-text.js';

export interface Answers {
  /** For a struct that is shown as an array or a list: the member that leads to its first element. */
  readonly start: string;
  readonly length: string;
  readonly next: string;
  /** What to show it as. For an array, the elements' type, if not the one that is declared. */
  readonly type: string;
}

/** The view in which a list's elements leave out the list that goes on from each of them. */
const AS_ELEMENT = 'element';
const LIST_ROW = '[list]';

function grouped(expression = ''): string {
  return /^\w*$/.test(expression) ? expression : `(${expression})`;
}

export function ruleFor({ as, row, expression }: ViewDraft, answers: Answers): Entry | { watch: string } {
  const { start, length, next, type } = answers;
  const isStruct = row.node.kind === 'struct';
  const owner = ownerOf(row);
  const member = row.node.name;
  const cast = (pointer: string): string => (type ? `(${type} *)${pointer}` : pointer);
  const whole = (lines: string[]): Entry => ({ type: typeName(row.node.type), lines });
  const inOwner = (lines: string[]): Entry => ({ type: typeName((owner as Row).node.type), member, lines });
  const named = (name: string, lines: string[], more = {}): string[] =>
    element('Synthetic', element('Expand', lines), { Name: name, ...more });

  if (as === 'array') {
    const items = (pointer: string): string[] =>
      element('ArrayItems', [...element('Size', length), ...element('ValuePointer', cast(pointer))]);
    if (isStruct) return whole(items(start));
    return owner
      ? inOwner(named(member, items(member)))
      : { watch: `*${cast(grouped(expression))}@${grouped(length)}` };
  }
  if (as === 'type') {
    const isPointer = row.node.kind === 'pointer' || row.node.type.endsWith('*');
    const converted = (value: string): string => {
      if (isPointer) return `(${type.endsWith('*') ? type : `${type} *`})${value}`;
      return row.node.kind === 'scalar' || row.node.kind === 'enum'
        ? `(${type})${value}`
        : `*(${type} *)&${value}`;
    };
    if (owner) return inOwner(element('Item', converted(member), { Name: member }));
    return isStruct
      ? whole(element('ExpandedItem', `*(${type} *)this`))
      : { watch: converted(grouped(expression)) };
  }
  const list = (head: string): string[] =>
    element('LinkedListItems', [
      ...element('HeadPointer', head),
      ...element('NextPointer', next),
      ...element('ValueNode', `*this,view(${AS_ELEMENT})`),
    ]);
  if (isStruct && start) return whole(list(start));
  const exclude = { ExcludeView: AS_ELEMENT };
  if (owner && !isStruct) return inOwner(named(member, list(member), exclude));
  // No struct holds the list, so each element gets a row for the list that starts with it.
  return {
    type: typeName(row.holder.node.type),
    member: LIST_ROW,
    lines: named(LIST_ROW, list('this'), exclude),
  };
}

/** First answers, from the names and types of the members that are loaded. */
export function guessesFor({ as, row }: ViewDraft): Answers {
  const isStruct = row.node.kind === 'struct';
  const scope = (isStruct ? row : ownerOf(row))?.children ?? [];
  const numbers = scope.filter(({ node }) => node.kind === 'scalar' && node.valueType !== 'd');
  const isLength = ({ node }: Row): boolean => /len|count|size|num|used|^n(_|$)/i.test(node.name);
  const pointers = (rows: readonly Row[]): Row[] => rows.filter(({ node }) => node.type.endsWith('*'));
  const selfLink = ({ node, children }: Row): string | undefined => {
    const links = pointers(children).filter(
      (child) => typeName(child.node.type) === `${typeName(node.type)} *`,
    );
    return (links.find((link) => /next/i.test(link.node.name)) ?? links[0])?.node.name;
  };
  const isLink = isStruct && as === 'list' && selfLink(row) !== undefined;
  const start = isStruct && !isLink ? pointers(scope)[0] : undefined;
  return {
    start: start?.node.name ?? '',
    length: numbers.find(isLength)?.node.name ?? '',
    next: selfLink((start ?? row).holder) ?? 'next',
    type: as === 'array' && /\bvoid \*$/.test((start ?? row).node.type) ? 'unsigned char' : '',
  };
}
