/** Writes entries into a Natvis text, and leaves all else in it as the user typed it. No DOM. */
import { parseXml, XmlElement } from '@rgrove/parse-xml';

const OUR_NAMESPACE = 'urn:varwalk:natvis';
export const EMPTY_NATVIS = `<?xml version="1.0" encoding="utf-8"?>
<AutoVisualizer xmlns="http://schemas.microsoft.com/vstudio/debugger/natvis/2010"
                xmlns:v="${OUR_NAMESPACE}">
</AutoVisualizer>
`;

export interface Entry {
  readonly type: string;
  /** The member that `lines` stand in for, beside the type's other fields. Without one they are all that it shows. */
  readonly member?: string;
  readonly lines: readonly string[];
}

function escaped(text: string): string {
  return text.replace(
    /[&<>"]/g,
    (character) => `&${{ '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot' }[character]};`,
  );
}

function opening(name: string, attributes: Readonly<Record<string, string>>): string {
  return `<${[name, ...Object.entries(attributes).map(([key, value]) => `${key}="${escaped(value)}"`)].join(' ')}>`;
}

/** An element's lines: one if it holds text, and several if it holds other elements. */
export function element(
  name: string,
  content: string | readonly string[],
  attributes: Readonly<Record<string, string>> = {},
): string[] {
  if (typeof content === 'string') return [`${opening(name, attributes)}${escaped(content)}</${name}>`];
  return [opening(name, attributes), ...content.map((line) => `  ${line}`), `</${name}>`];
}

/** As an entry's `Name`: without `struct`, qualifiers or a reference. */
export function typeName(type: string): string {
  return type.replace(/^((const|volatile|struct|class|union) )+|( const| volatile| ?&)+$/g, '');
}

function childOf(
  parent: XmlElement | undefined,
  test: (child: XmlElement) => boolean,
): XmlElement | undefined {
  return parent?.children.find((child): child is XmlElement => child instanceof XmlElement && test(child));
}

/** An earlier entry for the same member, or for the whole type, is replaced. Those for other members stay. */
export function withEntry(text: string | undefined, { type, member, lines }: Entry): string {
  const source = text?.trim() ? text : EMPTY_NATVIS;
  const root = parseXml(source, { includeOffsets: true }).root as XmlElement;
  const put = (
    parent: XmlElement,
    old: XmlElement | undefined,
    depth: number,
    fresh: readonly string[],
  ): string => {
    const joined = fresh.join(`\n${'  '.repeat(depth)}`);
    if (old) return source.slice(0, old.start) + joined + source.slice(old.end);
    const whole = source.slice(parent.start, parent.end).replace(/\/>$/, `></${parent.name}>`);
    const grown = whole.replace(
      /\s*(<\/[^<]*)$/,
      (_, closing) => `\n${'  '.repeat(depth)}${joined}\n${'  '.repeat(depth - 1)}${closing}`,
    );
    return source.slice(0, parent.start) + grown + source.slice(parent.end);
  };
  const entry = childOf(root, ({ name, attributes }) => name === 'Type' && attributes.Name === type);
  const expand = childOf(
    entry,
    ({ name, attributes }) => name === 'Expand' && attributes['v:Fields'] === 'true',
  );
  if (expand && member)
    return put(
      expand,
      childOf(expand, ({ attributes }) => attributes.Name === member),
      3,
      lines,
    );

  const declaration = root.attributes['xmlns:v'] === OUR_NAMESPACE ? undefined : { 'xmlns:v': OUR_NAMESPACE };
  const content = element('Expand', lines, member ? { ...declaration, 'v:Fields': 'true' } : {});
  return put(root, entry, 1, element('Type', content, { Name: type }));
}
