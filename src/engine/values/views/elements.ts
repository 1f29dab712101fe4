/** The XML of a Natvis file, as elements that know their line. */
import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { VarwalkError } from '../../../models/errors.js';

/** Our own elements and attributes. Whatever prefix a file gives them, they are `v:` here. */
export const NAMESPACE = 'urn:varwalk:natvis';
const MAX_NESTING = 64;

export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Element extends Position {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly Element[];
  readonly text: string;
}

/** Something is wrong with this element, or it does not fit a type. */
export class ElementError extends Error {
  constructor(
    readonly element: Position,
    message: string,
  ) {
    super(message);
  }
}

export function notNatvis({ line, column }: Position, reason: string): VarwalkError {
  return new VarwalkError('bad_views', `Line ${line}, column ${column}: ${reason}`, {
    position: { line, column },
  });
}

export function childrenOf(element: Element, tag: string): Element[] {
  return element.children.filter((child) => child.tag === tag);
}

export function isSet(element: Element, attribute: string, byDefault = false): boolean {
  const value = element.attributes[attribute]?.trim();
  return value === undefined ? byDefault : value === 'true' || value === '1';
}

/** Gives the positions of offsets, which must come in rising order. */
function positions(text: string): (offset: number) => Position {
  let line = 1;
  let lineStart = 0;
  let lineEnd = text.indexOf('\n');
  return (offset) => {
    for (; lineEnd >= 0 && lineEnd < offset; lineEnd = text.indexOf('\n', lineStart)) {
      line++;
      lineStart = lineEnd + 1;
    }
    return { line, column: offset - lineStart + 1 };
  };
}

/** Throws `bad_views` unless the text is XML. No entity is expanded but XML's own five, and nothing is fetched. */
export function readElements(source: string): Element {
  // XML wants its declaration first, but files often have a licence or a blank line before it.
  const text = source
    .replace(/^\ufeff/, '')
    .replace(/\r\n?/g, '\n')
    .replace(/<\?xml\s[^<>]*\?>/, (declaration) => declaration.replace(/./g, ' '));
  const positionOf = positions(text);

  function convert(xml: XmlElement, outer: Readonly<Record<string, string>>, depth: number): Element {
    const position = positionOf(xml.start);
    if (depth > MAX_NESTING) throw notNatvis(position, `Elements are nested more than ${MAX_NESTING} deep.`);
    const given = Object.entries(xml.attributes);
    const declared = given.filter(([name]) => name.startsWith('xmlns:'));
    const namespaces = declared.length > 0 ? { ...outer, ...Object.fromEntries(declared) } : outer;
    const local = (name: string): string =>
      name.replace(/^(.*):/, (whole, prefix) => {
        const namespace = namespaces[`xmlns:${prefix}`];
        return namespace === NAMESPACE ? 'v:' : namespace?.includes('/natvis/') ? '' : `?${whole}`;
      });
    const children = xml.children.filter((child) => child instanceof XmlElement);
    return {
      ...position,
      tag: local(xml.name),
      attributes: Object.fromEntries(given.map(([name, value]) => [local(name), value])),
      children: children.map((child) => convert(child, namespaces, depth + 1)),
      text: children.length > 0 ? '' : xml.text.trim(),
    };
  }

  try {
    return convert(parseXml(text, { includeOffsets: true }).root as XmlElement, { 'xmlns:v': NAMESPACE }, 1);
  } catch (error) {
    if (error instanceof XmlError)
      throw notNatvis(error, `${error.message.replace(/ \(line \d+, col.*/s, '')}.`);
    // The XML parser recurses, so this is its stack overflowing.
    if (error instanceof RangeError)
      throw notNatvis({ line: 1, column: 1 }, 'Elements are nested too deeply.');
    throw error;
  }
}

/** An `Item` or `Synthetic` with a fixed name in brackets, such as `[size]`. It is left out beside a list. */
export function isAside({ attributes }: Element): boolean {
  return /^\[[^{}]*\]$/.test(attributes.Name ?? '');
}

/** A child of `Expand` that stands for any number of children. */
export function isList({ tag }: Element): boolean {
  return tag.endsWith('Items') || tag === 'ExpandedItem';
}
