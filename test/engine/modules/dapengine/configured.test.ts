/** Adapters from the `adapters` setting, which get no agent: plain DAP alone. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { typed } from '../../../../src/engine/modules/dapengine/values/typing.js';
import { isAlive, startBystander, stateOf } from '../../../support/processes.js';
import { compile, ROOT, run, sourceOf } from '../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../support/server.js';
import { plain, plainOf, rootOf, runTo, walk } from '../../../support/walks.js';
import { at, debuggerOf, processesOf, sessionOn } from '../../contract/engines.js';

const script = (code: string) => ({ command: [process.execPath, '-e', code] });
const server = await serverForFile({
  adapters: {
    delve: {
      command: ['dlv', 'dap', '--listen', '127.0.0.1:{port}'],
      transport: 'tcp',
      launch: { mode: 'exec' },
    },
    plain: { command: ['lldb-dap-19'], attach: {} },
    absent: { command: ['no-such-adapter'] },
    portless: { command: ['dlv', 'dap'], transport: 'tcp' },
  },
});
const on = (adapter: string) => sessionOn(server, { dynmod: 'dapengine', options: { adapter } });

test('the catalogue has a preset for each adapter, and a request can name only those', async () => {
  const { items } = await server.get('/v1/dynmods');
  expect(items.find(({ name }: { name: string }) => name === 'dapengine').presets).toMatchObject([
    { options: { adapter: 'lldb' }, usable: true },
    { options: { adapter: 'debugpy' }, usable: true },
    { label: 'delve', usable: true },
    { label: 'plain', usable: true },
    { label: 'absent', usable: false, reason: expect.stringContaining('"no-such-adapter" was not found') },
    { label: 'portless', usable: false, reason: expect.stringContaining('{port}') },
  ]);
  for (const name of ['/bin/sh', 'constructor'])
    await expect(on(name)).rejects.toThrow(/no adapter .* has lldb, debugpy, delve/);
  const session = await server.session({ dynmods: [] });
  await expect(session.put('/dynmods/dapengine', { options: { command: ['sh'] } })).rejects.toThrow(
    /unknown field "command"/,
  );
});

test.each([
  [script('console.error("no licence"); process.exit(3)'), /exited with code 3.*no licence/],
  [script('console.log("Usage: x\\r\\n\\r"); setInterval(() => {}, 1000)'), /broke the protocol.*Usage/],
  [script('setInterval(() => {}, 1000)'), /did not answer "initialize"/],
  [{ ...script('"{port}"; process.exit(4)'), transport: 'tcp' }, /exited with code 4/],
])('an adapter that cannot start says why, and leaves no process: %#', async (setting, detail) => {
  const own = await serverForTest({ adapters: { odd: setting }, commandTimeoutMs: 3000, killAfterMs: 300 });
  const before = processesOf();
  await expect(sessionOn(own, { dynmod: 'dapengine', options: { adapter: 'odd' } })).rejects.toThrow(detail);
  await expect.poll(() => processesOf().filter((pid) => !before.includes(pid))).toEqual([]);
});

describe('Delve, over tcp', async () => {
  const RING = 'dap/ring.go';
  const program = join(ROOT, '.cache/programs/ring-go');
  const env = { ...process.env, GOCACHE: join(ROOT, '.cache/go'), GOPROXY: 'off', GOTOOLCHAIN: 'local' };
  await run('go', ['build', '-gcflags=-N -l', '-o', program, sourceOf(RING)], { env });

  test('stops, walks, assigns, steps through a logpoint and shows the output', async () => {
    const session = await on('delve');
    const socket = await session.connect();
    await session.put('/target', { kind: 'launch', program });
    const { id } = await session.breakAt(RING, 'call');
    await session.breakAt(RING, 'twice', { log: 'n={n}' });
    expect((await session.exec('run')).stop).toMatchObject({ breakpoint: id, frame: at('call', RING) });
    const { roots } = await walk(session, { scope: 'locals' });
    const names = ['count', 'third', 'name', 'on', 'numbers', 'ring'];
    expect(names.map((wanted) => roots.find(({ name }) => name === wanted))).toMatchObject([
      { name: 'count', valueType: 'x', value: '-5' },
      { name: 'third', valueType: 's' },
      { name: 'name', valueType: 's', value: '"grüß"' },
      { name: 'on', value: true },
      { name: 'numbers', kind: 'array', children: [{ valueType: 'n', value: 1 }, {}, {}] },
      { name: 'ring', kind: 'pointer', children: [] },
    ]);
    const cycle = await walk(session, { expression: 'ring', followPointers: true, maxNodes: 30 });
    expect(cycle.status).toBe('truncated');
    expect(plain(cycle.roots[0]!)).toMatchObject({
      '*': { N: 1, Next: { '*': { N: 2, Next: { '*': { N: 1 } } } } },
    });
    await session.put('/variables', { expression: 'count', value: '21' });
    expect((await session.exec('next')).stop).toMatchObject({ reason: 'step', frame: at('print', RING) });
    expect((await session.get('/disassembly', { count: 3 })).items[0]).toMatchObject({
      ...at('print', RING),
    });
    await expect(session.evaluate('dlv help')).rejects.toThrow(/a debugger command/);
    expect((await session.exec('continue')).state).toBe('exited');
    await expect.poll(() => socket.output).toMatch(/^42 0.3+ grüß true/m);
    expect(socket.all('breakpoint.log')).toMatchObject([{ text: 'n=21' }]);
  });

  test('fails with its adapter, leaves no process, and revives', async () => {
    const session = await on('delve');
    await session.put('/target', { kind: 'launch', program });
    await session.post('/breakpoints', { function: 'main.twice' });
    await session.exec('run');
    const started = processesOf();
    process.kill(debuggerOf(), 'SIGKILL');
    await expect.poll(async () => (await session.get()).state).toBe('failed');
    await expect.poll(() => started.filter(isAlive)).toEqual([]);
    expect((await session.exec('restart')).stop).toMatchObject({
      reason: 'breakpoint',
      frame: { function: 'main.twice' },
    });
  });
});

describe('lldb-dap under another name', () => {
  test('gives text, typed where that is certain, and budgets end a cycle', async () => {
    const session = await on('plain');
    await runTo(session, 'values.cc');
    const frame = 1;
    expect(await rootOf(session, 'top', { frame })).toMatchObject({
      valueType: 't',
      value: '18446744073709551615',
    });
    expect(await rootOf(session, 'tagged.real', { frame })).toMatchObject({ kind: 'scalar', valueType: 's' });
    expect(await plainOf(session, 'derived', { frame })).toMatchObject({ own: '8' });
    const cycle = await walk(session, { expression: 'a', frame, followPointers: true, maxNodes: 40 });
    expect([cycle.status, cycle.nodes.length]).toEqual(['truncated', 40]);
    await expect(walk(session, { expression: 'ready()' })).rejects.toMatchObject({ code: 'bad_expression' });
    await expect(session.evaluate('`version')).rejects.toThrow(/a debugger command/);
    await expect(session.post('/terminal/input', { text: 'x' })).rejects.toMatchObject({
      code: 'unsupported',
    });
  });

  test('attaches, and lets go', async () => {
    const pid = await startBystander(await compile('behave.c'), ['spin']);
    const session = await on('plain');
    expect((await session.put('/target', { kind: 'attach', pid })).stop.reason).toBe('attach');
    await session.breakAt('behave.c', 'tick');
    expect((await session.exec('continue')).stop.frame).toMatchObject(at('tick', 'behave.c'));
    await session.delete();
    await expect.poll(() => stateOf(pid)).toMatch(/[RS]/);
  });
});

test.each([
  ['uint8_t', '254', 'y', 254],
  ['const int32_t', '-1', 'i', -1],
  ['unsigned long', '18446744073709551615', 't', 2n ** 64n - 1n],
  ['bool', 'False', 'b', false],
  ['int', `1${'0'.repeat(19)}`, 's', `1${'0'.repeat(19)}`],
  ['u8', '256', 's', '256'],
  ['int', '010', 's', '010'],
  ['int', '<optimized out>', 's', '<optimized out>'],
  ['double', '0.1', 's', '0.1'],
  ['Handle', '3', 's', '3'],
])('%s %s is typed %s', (type, text, valueType, value) => {
  expect(typed(type, text)).toEqual({ valueType, value });
});
