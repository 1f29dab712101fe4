import { cp, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../../support/programs.js';
import { spawnServer } from '../../support/server.js';
import { ENGINES, sessionOn } from '../contract/engines.js';
import { catalogueOf, defining, dynmodFolder } from './outside-folders.js';

const NEVER = 'new Promise(() => {})';
const init = (body: string) => ({ code: `export default { async init(context) { ${body} } };` });

describe('the example, copied out of the checkout', () => {
  test.each(ENGINES)('sums a heap on $label, with its routes, signal and description', async (engine) => {
    const data = await scratchFolder();
    await cp(join(ROOT, 'examples/dynmods/heapsum'), join(data, 'varwalk/dynmods/heapsum'), {
      recursive: true,
    });
    const server = await spawnServer([], { XDG_DATA_HOME: data });
    const session = await sessionOn(server, engine);
    const socket = await session.connect('gvariant');
    const sum = (body: object) => session.post('/heap/sums', body);
    await expect(sum({ expression: 'owner' })).rejects.toThrow(/interface_missing.*Load heapsum/);
    await expect(session.put('/dynmods/heapsum', { options: { max: 1 } })).rejects.toThrow(
      /unknown field "max"/,
    );

    expect(await session.put('/dynmods/heapsum/interfaces/IHeapSum', {})).toMatchObject({
      methods: [{ name: 'sumHeap', verb: 'POST', path: `${session.path}/heap/sums`, available: true }],
      signals: [{ name: 'heap.summed', type: 'a{sv}', fields: { expression: 's', bytes: 't' } }],
    });
    await expect(sum({ expression: 'owner' })).rejects.toMatchObject({ code: 'wrong_state' });
    await session.stopAt('dap/heap.cc', 'ready');
    await expect(sum({ expression: 'owner', depth: 1 })).rejects.toThrow(/unknown field "depth"/);
    await expect(sum({ expression: 'nothing' })).rejects.toMatchObject({ code: 'bad_expression' });
    expect(await sum({ expression: 'owner' })).toEqual({
      bytes: 904,
      complete: true,
      items: [
        { type: 'double', count: 100, bytes: 800 },
        { type: 'Link', count: 3, bytes: 72 },
        { type: expect.stringMatching(/^std::vector<double/), count: 1, bytes: 24 },
        { type: 'Tag', count: 1, bytes: 8 },
      ],
    });
    expect(await socket.next('heap.summed')).toEqual({ expression: 'owner', bytes: 904n });
    const viewer = session.as((await session.post('/shares', {})).token);
    await expect(viewer.post('/heap/sums', { expression: 'owner' })).rejects.toMatchObject({ status: 403 });

    const { paths, components } = await server.get('/openapi.json');
    expect(paths['/v1/sessions/{id}/heap/sums'].post).toMatchObject({
      operationId: 'sumHeap',
      tags: ['IHeapSum'],
    });
    expect(components.schemas.Event.discriminator.mapping).toHaveProperty(['heap.summed']);
  });
});

test('a module that fails on import, in its probe, in init or in dispose harms nothing else', async () => {
  const failing = {
    syntax: [{ code: 'export default {' }, /cannot be imported/],
    throws: [{ code: 'throw Object.create(null);' }, /cannot be imported.*null prototype/],
    stalls: [{ code: `await ${NEVER};` }, /within 3000 ms/],
    bare: [{ code: 'export const init = 1;' }, /no init function/],
    refuses: [init("throw 'no licence';"), /no licence/],
    waits: [init(`await ${NEVER};`), /within 3000 ms/],
    serviceless: [{ ...init(''), manifest: defining('IAbsent') }, /names IAbsent/],
    methodless: [
      { ...init('return { services: { IBare: {} } };'), manifest: defining('IBare') },
      /no method act/,
    ],
    usurper: [init("context.report({ state: 'failed' });"), /Only an IDebugger/],
  } as const;
  const folder = await dynmodFolder({
    ...Object.fromEntries(Object.entries(failing).map(([name, [written]]) => [name, written])),
    liar: { code: "export default { probe: () => ({ usable: 'yes' }), init() {} };" },
    clings: init(`return { services: {}, dispose: () => ${NEVER} };`),
    sulks: init("return { services: {}, dispose() { throw new Error('no'); } };"),
    forgets: init("Promise.reject(new Error('lost')); return { services: {} };"),
    ticks: init("setTimeout(() => { throw new Error('late'); }); return { services: {} };"),
  });
  const server = await spawnServer([
    '--dynmod-path',
    folder,
    '--init-timeout-ms',
    '3000',
    '--kill-after-ms',
    '300',
  ]);
  expect(await catalogueOf(server)).toMatchObject({
    syntax: { usable: false, reason: expect.stringContaining('index.mjs') },
    stalls: { usable: false, reason: expect.stringContaining('did not end') },
    liar: { usable: false, reason: expect.stringContaining('must be boolean') },
    varwalker: { usable: true },
  });

  const session = await server.session({ dynmods: ['varwalker'] });
  await Promise.all(
    Object.entries(failing).map(([name, [, detail]]) =>
      expect(session.put(`/dynmods/${name}`, {})).rejects.toMatchObject({
        code: 'dynmod_init_failed',
        detail: expect.stringMatching(detail),
      }),
    ),
  );
  for (const name of ['clings', 'sulks', 'forgets', 'ticks']) await session.put(`/dynmods/${name}`, {});
  await expect.poll(() => server.log()).toContain('late');
  for (const name of ['clings', 'sulks', ...Object.keys(failing)]) await session.delete(`/dynmods/${name}`);
  expect(await session.get()).toMatchObject({
    state: 'idle',
    dynmods: [{ name: 'varwalker', state: 'ready' }, {}, {}],
  });
});

test("a method's mistakes are answered to its caller alone", async () => {
  const deeds = {
    fine: 'return { n: this.#n }',
    refuse: "throw new VarwalkError('over_limit', 'Too many.')",
    invent: "throw new VarwalkError('made_up', 'Odd.')",
    fail: 'null.x',
    hang: `return ${NEVER}`,
    lie: "return { n: 'one' }",
    forge: "context.emit('stopped', {})",
    garble: "context.emit('counted', { n: 1n })",
    count:
      "const payload = { n: 2, raw: Uint8Array.of(7) }; context.emit('counted', payload); payload.n = 'x'; return {}",
  };
  const counted = {
    type: 'object',
    properties: {
      n: { type: 'integer', minimum: 0, maximum: 9 },
      raw: { type: 'string', contentEncoding: 'base64' },
    },
  };
  const method = {
    path: '/deeds/{deed}',
    params: { type: 'object', properties: { deed: { type: 'string' } } },
    response: counted,
    timeoutMs: 1000,
  };
  const cases = Object.entries(deeds).map(([name, code]) => `case '${name}': { ${code}; }`);
  const code = `import { VarwalkError } from 'varwalk/dynmod';
    export default { init: (context) => ({ services: { IDeeds: new (class { #n = 1; act({ deed }) { switch (deed) { ${cases.join('\n')} } } })() } }) };`;
  const manifest = defining('IDeeds', method, { signals: { counted: { summary: '', payload: counted } } });
  const folder = await dynmodFolder({ deeds: { manifest, code } });
  const server = await spawnServer(['--dynmod-path', join(folder, 'deeds')]);
  const session = await server.session({ dynmods: ['deeds'] });
  const outcome = (deed: string) =>
    session.post(`/deeds/${deed}`).catch((error) => `${error.code}: ${error.detail}`);
  expect(await Promise.all(Object.keys(deeds).map(outcome))).toEqual([
    { n: 1 },
    'over_limit: Too many.',
    expect.stringMatching(/^internal: The method act of the dynmod deeds failed. Odd/),
    expect.stringMatching(/^internal: .*properties of null/),
    expect.stringMatching(/^timed_out: .*within 1000 ms/),
    expect.stringMatching(/^internal: .*"n" in its answer must be integer/),
    expect.stringMatching(/^internal: .*signal "stopped"/),
    expect.stringMatching(/^internal: .*BigInt/),
    {},
  ]);
  for (const [encoding, raw] of [
    ['json', 'Bw=='],
    ['gvariant', Uint8Array.of(7)],
  ] as const) {
    const replayed = await (await session.connect(encoding, { since: 0 })).next('counted');
    expect([replayed.n, Buffer.from(replayed.raw, 'base64')]).toEqual([
      2,
      Buffer.from(raw as string, 'base64'),
    ]);
  }
});

test("the manual's own example works as it is printed", async () => {
  const page = await readFile(join(ROOT, 'docs/dynmods.md'), 'utf8');
  const [manifest, code] = ['json', 'js'].map(
    (language) => page.split(`\`\`\`${language}\n`)[1]?.split('```')[0],
  );
  const server = await spawnServer(['--dynmod-path', await dynmodFolder({ depth: { manifest, code } })]);
  const session = await server.session({ dynmods: ['gdbengine', 'depth'] });
  await session.stopAt('steps.cc', 'twice');
  expect(await session.get('/depth')).toEqual({ frames: 2 });
});
