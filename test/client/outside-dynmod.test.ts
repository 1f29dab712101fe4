import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, expectTypeOf, test } from 'vitest';
import { Client, defineInterface, schema } from '../../src/client/index.js';
import { compile, lineOf, ROOT, sourceOf } from '../support/programs.js';
import { spawnServer } from '../support/server.js';

const DYNMODS = join(ROOT, 'examples/dynmods');
const PROGRAM = 'dap/heap.cc';

const sum = schema.record({ expression: schema.text('The root.'), bytes: schema.integer('In all.') });
const IHeapSum = defineInterface({
  name: 'IHeapSum',
  summary: 'As much of the interface as this client needs.',
  methods: {
    sumHeap: {
      verb: 'POST',
      path: '/heap/sums',
      summary: 'Sum the objects that a variable leads to',
      body: schema.request({ expression: schema.text('The root.') }),
      response: schema.record({ bytes: schema.integer('In all.') }),
    },
  },
  signals: { 'heap.summed': { summary: 'A sum was made.', payload: sum } },
});

test("an outside dynmod's methods and signals are reached from its definition, in both encodings", async () => {
  const { url, token } = await spawnServer(['--dynmod-path', DYNMODS]);
  await using session = await new Client(url, { token }).createSession();
  const heap = session.use(IHeapSum);
  await expect(heap.sumHeap({ expression: 'owner' })).rejects.toMatchObject({ code: 'interface_missing' });
  await session.api.loadDynmod({ name: 'heapsum' });
  await session.debugger.setTarget({ kind: 'launch', program: await compile(PROGRAM) });
  await session.debugger.addBreakpoint({ file: sourceOf(PROGRAM), line: lineOf(PROGRAM, 'ready') });
  await session.debugger.exec({ action: 'run', waitMs: 60_000 });

  const heard = { gvariant: [] as unknown[], json: [] as unknown[] };
  const [binary, json] = [await session.connect(), await session.connect({ encoding: 'json' })];
  const stopBinary = binary.onSignal(IHeapSum, 'heap.summed', (payload) => heard.gvariant.push(payload));
  json.onSignal(IHeapSum, 'heap.summed', (payload) => heard.json.push(payload));
  const { bytes } = await heap.sumHeap({ expression: 'owner' });
  expectTypeOf(bytes).toEqualTypeOf<number>();
  expect(bytes).toBe(904);
  const first = { expression: 'owner', bytes: 904 };
  await expect.poll(() => heard).toEqual({ gvariant: [first], json: [first] });

  // The manifest's own text serves as a definition too, without types.
  const { defines } = JSON.parse(await readFile(join(DYNMODS, 'heapsum/dynmod.json'), 'utf8'));
  stopBinary();
  expect(await session.use(defines[0] as typeof IHeapSum).sumHeap({ expression: 'owner' })).toMatchObject({
    bytes,
  });
  await Promise.all([binary.next('exited'), json.next('exited'), session.debugger.exec({ action: 'kill' })]);
  expect(heard).toEqual({ gvariant: [first], json: [first, first] });
});
