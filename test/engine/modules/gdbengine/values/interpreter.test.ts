/** A program from outside the project: Debian's debug build of Python, optimised and with its own printers. */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import type { TestSession } from '../../../../support/api.js';
import type { Json } from '../../../../support/contract.js';
import { fuzzRuns } from '../../../../support/fuzz.js';
import { run, scratchFolder, sourceOf } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';
import { rootOf, type TreeNode, walk } from '../../../../support/walks.js';

const program = '/usr/bin/python3.11d';
const SCRIPT = `
big = {n: str(n) for n in range(5000)}
def down(n): return sorted([n], key=lambda n: down(n - 1)) if n else divmod(big, 2)
down(2)`;
const BUDGETS = { maxDepth: 4, maxChildren: 100, maxString: 64 };
const SHADOWED = 2;
const STATIC = 32;

const server = await serverForFile();
const live = await server.lastingSession();
afterAll(() => live.delete());
await live.put('/target', { kind: 'launch', program, args: ['-S', '-c', SCRIPT] });
await live.post('/breakpoints', { function: 'builtin_divmod' });
await live.exec('run');
const listGlobals = async (more: object = {}) =>
  (await walk(live, { scope: 'globals', maxDepth: 1, raw: true, ...more })).roots;
const globals = await listGlobals();

test('the globals are the same each time, and from any offset', async () => {
  expect(globals.length).toBeGreaterThan(8900);
  expect(globals.filter(({ name }) => name === '_PyOpcode_OpName')).toMatchObject([{ kind: 'array' }]);
  // A folded array has no address, and asking GDB for one makes it call the program's malloc.
  expect(globals.find(({ name }) => name === 'blake2b_sigma')).toMatchObject({
    kind: 'array',
    address: '0x0',
  });
  const again = await listGlobals();
  expect(again).toHaveLength(globals.length);
  for (const [index, root] of again.entries()) expect(root).toEqual(globals[index]);
  const names = (roots: TreeNode[]) => roots.map(({ name }) => name);
  expect(names(await listGlobals({ offset: 5000, maxNodes: 3 }))).toEqual(names(globals.slice(5000, 5003)));
  expect(names(await listGlobals({ path: [7000] }))).toEqual([globals[7000]!.name]);
});

test('a static in a header has its value, whichever files GDB has read by then', async () => {
  const { roots } = await walk(live, { expressions: ['_PyOpcode_OpName', '_PyOpcode_OpName[101]'] });
  expect([roots[0]!.children[101]?.value, roots[1]!.value]).toEqual(['LOAD_NAME', 'LOAD_NAME']);
});

test("text that Python's printer has cut is flagged", async () => {
  const { roots, status } = await walk(live, { expression: 'args[0]' });
  expect([roots[0]!.value, roots[0]!.flags, status]).toEqual([
    expect.stringMatching(/^{0: '0', /),
    1,
    'truncated',
  ]);
  expect(await rootOf(live, 'args[1]')).toMatchObject({ value: '2', flags: 0 });
});

/** A node in the form of reference_values.py, or null wherever that has null. Counts the values in `tally`. */
function inFormOf(expected: Json, node: TreeNode, tally: { values: number }): Json {
  if (expected === null) return null;
  const { kind, value, valueType, children } = node;
  if (kind === 'unavailable')
    return [expected].flat(9).every((one) => one === 'gone' || one === null) ? expected : 'gone';
  if (children.length > 0) return children.map((child, index) => inFormOf(expected[index], child, tally));
  tally.values++;
  if (kind === 'error') return 'unreadable';
  if (kind === 'string')
    return Buffer.from(value)
      .toString('hex')
      .replace(/(00)+$/, (nuls) => (expected.endsWith(nuls) ? nuls : ''));
  if (valueType === 'd')
    return Buffer.from(new Float64Array([Number(value)]).buffer)
      .reverse()
      .toString('hex');
  return `${BigInt(kind === 'enum' ? value[1] : value)}`;
}

async function compare(session: TestSession, reference: Json): Promise<number> {
  const tally = { values: 0 };
  const check = async (request: object, expected: Json) => {
    const { roots } = await walk(session, { ...request, ...BUDGETS, raw: true });
    const seen = roots.filter(({ flags }) => !(flags & SHADOWED));
    expect(
      Object.fromEntries(seen.map((root) => [root.name, inFormOf(expected[root.name], root, tally)])),
    ).toEqual(expected);
  };
  for (const [frame, locals] of reference.frames.entries()) await check({ scope: 'locals', frame }, locals);
  await check({ expressions: Object.keys(reference.globals) }, reference.globals);
  return tally.values;
}

test('all locals and a sample of the globals are as a separate GDB has them, live and from a core', async () => {
  const folder = await scratchFolder();
  const [core, output] = [join(folder, 'core'), join(folder, 'values.json')];
  await live.post('/console', { command: `gcore ${core}` });
  const { numRuns, seed } = fuzzRuns(300);
  const exported = globals.filter(({ flags }) => !(flags & STATIC)).map(({ name }) => name);
  const sample = Array.from(
    { length: Math.min(numRuns, 999) },
    (_, n) => exported[(seed + n * 7919) % exported.length],
  );
  const request = JSON.stringify({ ...BUDGETS, output, globals: ['_PyRuntime', ...sample] });
  const script = sourceOf('walker/reference_values.py');
  await run('gdb', ['-nx', '-batch', '-x', script, program, core], {
    env: { ...process.env, REQUEST: request },
  });
  const reference = JSON.parse(await readFile(output, 'utf8'));
  expect(reference.frames.length).toBeGreaterThan(40);

  const dead = await server.session();
  await dead.put('/target', { kind: 'core', program, core });
  for (const session of [live, dead]) expect(await compare(session, reference)).toBeGreaterThan(5000);
}, 240_000);
