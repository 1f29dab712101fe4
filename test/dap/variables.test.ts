import { afterAll, expect, test } from 'vitest';
import type { Json } from '../support/contract.js';
import { byName, TestEditor } from './editor.js';

const editor = new TestEditor({ supportsInvalidatedEvent: true, supportsProgressReporting: true });
afterAll(() => editor.close());
const { frame } = await editor.stopAt('dap/shop.cc', 'end');
const scopes = byName((await editor.ask('scopes', { frameId: frame.id })).scopes);
const locals = byName(await editor.children(scopes.Locals));
const values = (variables: Json[]) => variables.map(({ name, value }) => `${name} = ${value}`);

test('each local has a preview of one line', () => {
  expect(values(Object.values(locals)).map((line) => line.replace(/0x\w+/g, '0x'))).toEqual([
    'million = (1,000,000) [0, 1, 2, 3, 4, 5, 6, 7, …]',
    'trees = (2) {"elm": {…}, "oak": {…}}',
    "twice = (2) {1: 97 'a', 1: 98 'b'}",
    'path = (2) [{x: 7, y: 8}, {x: 9, y: 10}]',
    'owned = 0x → {x: 11, y: 12}',
    'item = {Named: {name: "nail\\n", x: 1}, x: 2, flags: 5, {count: 40, code: "("}, at: {x: 255, y: 4}}',
    'ring = {id: 1, next: 0x}',
    'none = null',
    'grid = (2) [(3) [1, 2, 3], (3) [4, 5, 6]]',
    'third (shadowed) = 0.1',
    'third = 3',
  ]);
  expect(locals.million).toMatchObject({ type: 'std::vector<int>', indexedVariables: 1_000_000 });
  expect(locals.none.variablesReference).toBe(0);
});

test("every variable's evaluateName means that variable", async () => {
  const names: string[] = [];
  async function check(variable: Json, levels: number): Promise<void> {
    const { evaluateName, value, variablesReference, name } = variable;
    if (!variablesReference) expect(await editor.value(evaluateName), `${name}: ${evaluateName}`).toBe(value);
    names.push(evaluateName);
    if (!variablesReference || levels === 0) return;
    for (const child of await editor.children(variable, { count: 5 })) await check(child, levels - 1);
  }
  for (const local of Object.values(locals)) await check(local, 3);
  expect(names).toEqual(
    expect.arrayContaining(['million[4]', 'item.count', 'item.at.y', 'ring.next->next->id', 'grid[1][2]']),
  );
});

test('a large container comes in pages, or in ranges if no page is asked for', async () => {
  const page = await editor.children(locals.million, { filter: 'indexed', start: 999_750, count: 300 });
  expect(values(page)).toEqual(Array.from({ length: 250 }, (_, i) => `[${999_750 + i}] = ${999_750 + i}`));
  expect(await editor.children(locals.million, { filter: 'named' })).toEqual([]);
  const coarse = await editor.children(locals.million);
  const fine = await editor.children(coarse[99]);
  const elements = await editor.children(fine[1]);
  expect([coarse, fine, elements].map((list) => [list.length, list[1].name])).toEqual([
    [100, '[10000..19999]'],
    [100, '[990100..990199]'],
    [100, '[990101]'],
  ]);
  await editor.ask('setVariable', {
    variablesReference: fine[1].variablesReference,
    name: '[990101]',
    value: '-1',
  });
  expect(await editor.value('million[990101]')).toBe('-1');
});

test("a map's entries are named by their keys, and hexadecimal is there for the asking", async () => {
  expect(values(await editor.children(locals.trees))).toEqual([
    '["elm"] = {x: 1, y: 2}',
    '["oak"] = {x: 3, y: 4}',
  ]);
  expect(values(await editor.children(locals.twice))).toEqual(["[1] = 97 'a'", "[1] #2 = 98 'b'"]);
  const { at } = byName(await editor.children(locals.item));
  expect(values(await editor.children(at, { format: { hex: true } }))).toEqual(['x = 0xff', 'y = 0x4']);
  expect(await editor.value('item.at,x', 'watch')).toBe('{x: 0xff, y: 0x4}');
  expect(await editor.value('trees', 'clipboard')).toBe('(2) {"elm": {x: 1, y: 2}, "oak": {x: 3, y: 4}}');
});

test('assignment reaches members, expressions, memory and registers', async () => {
  const { variablesReference, memoryReference } = locals.owned;
  expect(await editor.ask('setVariable', { variablesReference, name: 'y', value: '6 * 7' })).toMatchObject({
    value: '42',
  });
  await editor.ask('setExpression', { expression: 'item.flags', value: '2', frameId: frame.id });
  await editor.ask('writeMemory', { memoryReference, data: 'Aw==' });
  expect([await editor.value('*owned'), await editor.value('item.flags')]).toEqual(['{x: 3, y: 42}', '2']);
  expect(await editor.ask('readMemory', { memoryReference, offset: 4, count: 2 })).toMatchObject({
    data: 'KgA=',
  });
  expect(await editor.ask('readMemory', { memoryReference: '0x0', count: 8 })).toEqual({
    address: '0x0',
    data: '',
    unreadableBytes: 8,
  });
  await editor.ask('setVariable', { ...scopes.Registers, name: 'rax', value: '0x123' });
  expect(byName(await editor.children(scopes.Registers)).rax.value).toBe('0x123');
  await expect(editor.ask('setVariable', { variablesReference, name: 'z', value: '1' })).rejects.toThrow(
    /"z"/,
  );
  expect(editor.all('invalidated')).not.toEqual([]);
});

test("a hover changes nothing, and a watch's call is made once however it is opened", async () => {
  for (const action of ['corner()', 'calls++', 'calls = 9'])
    await expect(editor.value(action)).rejects.toThrow();
  const result = await editor.ask('evaluate', {
    expression: 'corner()',
    context: 'watch',
    frameId: frame.id,
  });
  expect(values(await editor.children(result))).toEqual(['x = 5', 'y = 6']);
  expect(byName(await editor.children(scopes.Globals)).calls.value).toBe('1');
});

test('the console takes expressions and commands, prints each answer once, and completes both', async () => {
  expect(await editor.value('third = 4', 'repl')).toBe('4');
  expect(await editor.value('info source', 'repl')).toMatch(/^Current source file is .*shop.cc/);
  expect(await editor.value('-exec output third', 'repl')).toBe('4');
  for (const typo of ['k', 'nosuch + 1'])
    await expect(editor.value(typo, 'repl')).rejects.toThrow(/No symbol/);
  expect(editor.output('console')).not.toContain('Current source file');
  const complete = async (text: string) =>
    (await editor.ask('completions', { text, column: text.length + 1 })).targets;
  expect(await complete('1 + item.fl')).toEqual([{ label: 'flags', start: 10, length: 2 }]);
  expect(await complete('-exec info regi')).toEqual([{ label: 'registers', start: 12, length: 4 }]);
});

test('instructions come in the number and at the offset asked for, across functions', async () => {
  const memoryReference = frame.instructionPointerReference;
  const { instructions } = await editor.ask('disassemble', {
    memoryReference,
    instructionOffset: -400,
    instructionCount: 450,
  });
  const addresses = instructions.map(({ address }: Json) => Number(address));
  expect(addresses).toEqual([...new Set(addresses)].sort((a, b) => Number(a) - Number(b)));
  expect([instructions.length, instructions[400]]).toMatchObject([
    450,
    { address: memoryReference, line: frame.line },
  ]);
  expect(instructions.map(({ symbol }: Json) => symbol)).toContain('corner()');
  const nowhere = await editor.ask('disassemble', {
    memoryReference: '0x100',
    instructionOffset: -1,
    instructionCount: 2,
  });
  expect(nowhere.instructions).toMatchObject([
    { address: '0xff', presentationHint: 'invalid' },
    { address: '0x100' },
  ]);
});

test('a bitfield behind a pointer is watched as a member of the place that holds it', async () => {
  const { variablesReference } = await editor.ask('evaluate', { expression: '&item', context: 'hover' });
  const { dataId } = await editor.ask('dataBreakpointInfo', { variablesReference, name: 'flags' });
  expect(JSON.parse(dataId).watch).toMatch(/^\(\*\(Item \*\) 0x\w+\)\.flags$/);
});

test('modules and sources are listed', async () => {
  const names = (await editor.ask('modules')).modules.map(({ name }: Json) => name);
  expect(names).toEqual(expect.arrayContaining(['shop', 'libc.so.6']));
  expect((await editor.ask('loadedSources')).sources).toContainEqual(frame.source);
});

test('a request that takes long shows progress, and can be cancelled', async () => {
  const shown = editor.all('progressStart').length;
  const slow = editor.value('slowly()', 'repl');
  await expect.poll(() => editor.all('progressStart').length).toBeGreaterThan(shown);
  const { progressId } = editor.all('progressStart').at(-1);
  await Promise.all([editor.ask('cancel', { progressId }), expect(slow).rejects.toThrow(/^cancelled$/)]);
  expect(await editor.value('ring.id')).toBe('1');
  expect(editor.all('progressEnd')).toContainEqual({ progressId });
});
