/**
 * The protocol's JSON Schema is in no package, but @vscode/debugprotocol's declarations are generated from it.
 * This turns them back, and more strictly: numbers are integers, and no other field is allowed.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import ts from 'typescript';
import type { Json } from '../support/contract.js';

const path = createRequire(import.meta.url).resolve('@vscode/debugprotocol/lib/debugProtocol.d.ts');
const [namespace] = ts.createSourceFile(
  path,
  readFileSync(path, 'utf8'),
  ts.ScriptTarget.Latest,
  true,
).statements;
const { statements } = (namespace as ts.ModuleDeclaration).body as ts.ModuleBlock;
const interfaces = new Map(statements.filter(ts.isInterfaceDeclaration).map((one) => [one.name.text, one]));

function membersOf({ heritageClauses, members }: ts.InterfaceDeclaration): ts.TypeElement[] {
  const base = interfaces.get(heritageClauses?.[0]?.types[0]?.getText() ?? '');
  return [...(base ? membersOf(base) : []), ...members];
}

function objectSchema(members: readonly ts.TypeElement[]): object {
  const fields = [...new Map(members.filter(ts.isPropertySignature).map((one) => [one.name.getText(), one]))];
  const index = members.find(ts.isIndexSignatureDeclaration);
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map(([name, { type }]) => [name, schemaOf(type!)])),
    required: fields.filter(([, { questionToken }]) => !questionToken).map(([name]) => name),
    additionalProperties: index ? schemaOf(index.type) : false,
  };
}

function schemaOf(type: ts.TypeNode): object {
  const text = type.getText();
  if (ts.isTypeLiteralNode(type)) return objectSchema(type.members);
  if (ts.isParenthesizedTypeNode(type)) return schemaOf(type.type);
  if (ts.isArrayTypeNode(type)) return { type: 'array', items: schemaOf(type.elementType) };
  if (ts.isUnionTypeNode(type)) return { anyOf: type.types.map(schemaOf) };
  if (ts.isTypeReferenceNode(type)) return { $ref: `#/definitions/${text}` };
  if (text.startsWith("'")) return { const: text.slice(1, -1) };
  return text === 'any' ? {} : { type: text === 'number' ? 'integer' : text };
}

const ajv = new Ajv({ strict: false, validateSchema: false }).addSchema({
  $id: 'dap',
  definitions: Object.fromEntries([
    ...[...interfaces].map(([name, one]) => [name, objectSchema(membersOf(one))]),
    ...statements.filter(ts.isTypeAliasDeclaration).map(({ name, type }) => [name.text, schemaOf(type)]),
  ]),
});

/** What is wrong with an adapter's message, if anything is. */
export function violation(message: Json): string | undefined {
  const name =
    message.type === 'event'
      ? `${message.event}Event`
      : `${message.success ? message.command : 'error'}Response`;
  const validate = ajv.getSchema(`dap#/definitions/${name[0]!.toUpperCase()}${name.slice(1)}`);
  if (validate?.(message)) return undefined;
  return `${name}: ${validate ? ajv.errorsText(validate.errors) : 'there is none'} in ${JSON.stringify(message)}`;
}
