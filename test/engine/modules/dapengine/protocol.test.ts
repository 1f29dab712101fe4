/** What DAP lets an adapter do or leave out, though the real ones here do not. */
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { isAlive } from '../../../support/processes.js';
import { scratchFolder, sourceOf } from '../../../support/programs.js';
import { serverForTest } from '../../../support/server.js';
import { plainOf } from '../../../support/walks.js';
import { sessionOn } from '../../contract/engines.js';

const CONFIGURES = { supportsConfigurationDoneRequest: true };

async function loadedOn(script: { capabilities?: object; events?: [string, object][] }) {
  const log = join(await scratchFolder(), 'requests');
  const adapter = sourceOf('dap/scripted-adapter.mjs');
  const command = [process.execPath, adapter, JSON.stringify({ capabilities: CONFIGURES, ...script, log })];
  const server = await serverForTest({ adapters: { scripted: { command } } });
  const session = await sessionOn(server, { dynmod: 'dapengine', options: { adapter: 'scripted' } });
  await session.put('/target', { kind: 'launch', program: adapter });
  const requests = (wanted: string) =>
    readFileSync(log, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .filter(({ command }) => command === wanted)
      .map((request) => request.arguments);
  return { session, requests };
}

test.each([false, true])(
  'a stranger that it names is not signalled; isLocalProcess %s',
  async (isLocalProcess) => {
    const stranger = spawn('cat', { detached: true });
    onTestFinished(() => void stranger.kill('SIGKILL'));
    const echo = new Promise((resolve) => stranger.on('exit', resolve).stdout.once('data', resolve));
    const named = { name: 'elsewhere', systemProcessId: stranger.pid, isLocalProcess };
    const { session } = await loadedOn({ events: [['process', named]] });
    await session.exec('run');
    await session.delete();
    stranger.stdin.on('error', () => {}).write('alive');
    expect([String(await echo), isAlive(stranger.pid!)]).toEqual(['alive', true]);
  },
);

test('one that pages nothing gives the frames and elements that were asked for', async () => {
  const { session } = await loadedOn({});
  await session.exec('run');
  expect(await session.get('/frames', { offset: 1 })).toMatchObject({
    items: [1, 2, 3, 4].map((level) => ({ level, function: `f${level}` })),
    more: false,
  });
  expect(await plainOf(session, 'letters', { offset: 2 })).toEqual(['c', 'd']);
});

test('capabilities that come as an event count', async () => {
  const capabilities = { supportsReadMemoryRequest: true };
  const { session } = await loadedOn({ events: [['capabilities', { capabilities }]] });
  await session.exec('run');
  expect((await session.get('/memory', { address: '0x10', length: 2 })).data).toBe('AQI=');
});

test('one without hovers gets none, and no call or assignment either', async () => {
  const { session, requests } = await loadedOn({});
  await session.exec('run');
  await plainOf(session, '(a == b)');
  for (const action of ['f(1)', 'a = 1', 'a++'])
    await expect(plainOf(session, action)).rejects.toThrow(/allowCalls/);
  expect(requests('evaluate')).toMatchObject([{ expression: '(a == b)', context: 'watch' }]);
});

test('a launch ends with a disconnect', async () => {
  const { session, requests } = await loadedOn({});
  await session.exec('run');
  await session.exec('kill');
  expect(requests('disconnect')).toEqual([{ terminateDebuggee: true }]);
});

test.each([
  [undefined, []],
  [[{ filter: 'uncaught', label: 'Uncaught', default: true }], ['uncaught']],
])('one without configurationDone is started by its exception filters: %j', async (offered, filters) => {
  const { session, requests } = await loadedOn({ capabilities: { exceptionBreakpointFilters: offered } });
  expect(requests('setExceptionBreakpoints')).toEqual([]);
  expect((await session.exec('run', { waitMs: 10_000 })).state).toBe('stopped');
  expect(requests('setExceptionBreakpoints')).toEqual([{ filters }]);
});
