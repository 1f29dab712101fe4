/** Gives schemas names, from which generated clients take the names of their types. */
import { type Content, type Json, type Operation, SCHEMAS } from './document.js';

export function pascalCase(name: string): string {
  return name.replace(/(?:^|[\W_]+)(\w)/g, (_, first: string) => first.toUpperCase());
}

/** Generators read a discriminator's values from its mapping, or else take them to be the schemas' names. */
function mapDiscriminator(schema: Json, named: Record<string, Json>): void {
  const discriminator = schema.discriminator as { propertyName: string; mapping?: Json } | undefined;
  if (!discriminator) return;
  const variants = (schema.oneOf as { $ref?: string }[]).flatMap(({ $ref }) => {
    const fields = named[$ref?.slice(SCHEMAS.length) ?? '']?.properties as Record<string, Json> | undefined;
    const values = fields?.[discriminator.propertyName]?.enum as string[] | undefined;
    return values?.map((value) => [value, $ref]) ?? [];
  });
  discriminator.mapping = Object.fromEntries(variants);
}

/** Moves each schema that has a title into `named`, so that generated clients get one type for it. */
export function hoist(node: unknown, named: Record<string, Json>): unknown {
  if (Array.isArray(node)) return node.map((item) => hoist(item, named));
  if (typeof node !== 'object' || node === null) return node;
  const copy = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, hoist(value, named)]));
  mapDiscriminator(copy, named);
  const { title } = copy;
  if (typeof title !== 'string' || !/^\w+$/.test(title) || copy.type !== 'object') return copy;
  named[title] ??= copy;
  // Another interface may use the same title for something else.
  return JSON.stringify(named[title]) === JSON.stringify(copy) ? { $ref: SCHEMAS + title } : copy;
}

function nameContent(content: Content | undefined, wanted: string, named: Record<string, Json>): void {
  const media = content?.['application/json'];
  if (!media || media.schema.$ref) return;
  let name = wanted;
  for (let count = 2; Object.hasOwn(named, name); count++) name = `${wanted}${count}`;
  named[name] = { ...media.schema, title: name };
  media.schema = { $ref: SCHEMAS + name };
}

/** A JSON body with no title is named after its operation: `EvaluateRequest`, `EvaluateResponse`. */
export function nameBodies(
  { operationId, requestBody, responses }: Operation,
  named: Record<string, Json>,
): void {
  const stem = pascalCase(operationId);
  nameContent(requestBody?.content, `${stem}Request`, named);
  for (const { content } of Object.values(responses)) nameContent(content, `${stem}Response`, named);
}
