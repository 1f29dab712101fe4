import { describe, expect, test } from 'vitest';
import { compile } from '../../support/programs.js';
import { serverForFile } from '../../support/server.js';
import { at, ENGINES, sessionOn } from './engines.js';

const server = await serverForFile();

describe.each(ENGINES)('$label', (engine) => {
  test('a breakpoint has its locations before the program runs, and one with no code is refused', async () => {
    const session = await sessionOn(server, engine);
    await session.launch('steps.cc');
    const add = (request: object) => session.post('/breakpoints', request);
    expect(await add({ function: 'twice' })).toMatchObject({ pending: false, locations: [at('twice')] });
    expect((await add({ function: 'same' })).locations).toMatchObject([at('same'), at('same')]);
    expect((await add({ file: 'steps.cc', line: at('loop').line })).locations).toMatchObject([at('loop')]);
    for (const nowhere of [
      { function: 'nowhere' },
      { file: 'none.cc', line: 1 },
      { ...at('loop'), line: 999 },
    ]) {
      await expect(add(nowhere)).rejects.toMatchObject({ code: 'bad_location' });
    }
    const { items } = await session.get('/breakpoints');
    expect(items).toHaveLength(3);
    await session.delete(`/breakpoints/${items[0].id}`);
    await expect(session.get(`/breakpoints/${items[0].id}`)).rejects.toMatchObject({ status: 404 });
    expect((await session.exec('run')).stop).toMatchObject({ breakpoint: items[2].id, frame: at('loop') });
  });

  test('conditions, ignore counts and switches decide what stops, and ids outlast a restart', async () => {
    const session = await sessionOn(server, engine);
    await session.launch('steps.cc');
    const odd = await session.breakAt('steps.cc', 'loop', { condition: 'i % 2 == 1', ignoreCount: 1 });
    const last = await session.breakAt('steps.cc', 'loop', { condition: 'i == 4' });
    await session.breakAt('steps.cc', 'call', { enabled: false });
    expect((await session.exec('run')).stop.breakpoint).toBe(odd.id);
    expect(await session.evaluate('i')).toBe('3');
    expect((await session.get(`/breakpoints/${odd.id}`)).hits).toBe(2);
    expect((await session.exec('continue')).stop.breakpoint).toBe(last.id);

    await session.patch(`/breakpoints/${odd.id}`, { enabled: false });
    await session.patch(`/breakpoints/${last.id}`, { condition: '' });
    expect((await session.exec('restart')).stop.breakpoint).toBe(last.id);
    expect(await session.evaluate('i')).toBe('0');
    expect((await session.get(`/breakpoints/${last.id}`)).hits).toBe(1);
  });

  test('logpoints, counters and capture points do not stop the program', async () => {
    const session = await sessionOn(server, engine);
    const socket = await session.connect();
    await session.launch('steps.cc');
    await session.breakAt('steps.cc', 'loop', { log: '{{i}}={i}', condition: 'i > 2' });
    const counter = await session.post('/breakpoints', { function: 'twice', countOnly: true });
    await session.breakAt('steps.cc', 'print', { capture: { expression: 'point' } });
    expect((await session.exec('run')).state).toBe('exited');
    await socket.next('exited');
    expect(socket.all('breakpoint.log')).toMatchObject([
      { hit: 1, text: '{i}=3' },
      { hit: 2, text: '{i}=4' },
    ]);
    expect((await session.get(`/breakpoints/${counter.id}`)).hits).toBe(6);
    const [{ walk }] = socket.all('breakpoint.capture');
    expect(socket.all('walk.done')).toEqual([{ walk, status: 'complete', nodes: 3 }]);
    expect(socket.all('stopped')).toEqual([]);
  });

  test('a step goes through a logpoint, and may end on one', async () => {
    const session = await sessionOn(server, engine);
    const socket = await session.connect();
    await session.stopAt('steps.cc', 'first');
    await session.breakAt('steps.cc', 'twice', { log: 'n={n}' });
    await session.breakAt('steps.cc', 'call', { log: 'calling' });
    expect((await session.exec('next')).stop).toMatchObject({ reason: 'step', frame: at('call') });
    expect((await session.exec('next')).stop).toMatchObject({ reason: 'step', frame: at('after-call') });
    await expect.poll(() => socket.all('breakpoint.log').map(({ text }) => text)).toEqual(['calling', 'n=3']);
  });

  test('breakpoints come and go while threads run, and no hit is lost', async () => {
    const session = await sessionOn(server, engine);
    await session.launch('behave.c', { args: ['threads'] });
    const { id } = await session.post('/breakpoints', { function: 'tick', countOnly: true });
    await session.post('/exec', { action: 'run' });
    await expect.poll(async () => (await session.get(`/breakpoints/${id}`)).hits).toBeGreaterThan(50);
    await session.exec('pause');
    const behind = (await session.get(`/breakpoints/${id}`)).hits - Number(await session.evaluate('ticks'));
    // The threads race to increment, so the program itself may count fewer.
    expect(behind).toBeGreaterThanOrEqual(0);
    await session.post('/exec', { action: 'continue' });
    await session.delete(`/breakpoints/${id}`);
    expect((await session.get()).state).toBe('running');
    await session.breakAt('behave.c', 'tick');
    await expect.poll(async () => (await session.get()).stop?.frame).toMatchObject(at('tick', 'behave.c'));
  });

  test('a pause that races the hits of a counter leaves the program readable', async () => {
    const session = await sessionOn(server, engine);
    await session.stopAt('behave.c', 'tick', { args: ['threads'] });
    await session.post('/breakpoints', { function: 'tick', countOnly: true });
    for (let round = 0; round < 30; round++) {
      await session.exec('continue', { waitMs: round % 10 });
      expect((await session.exec('pause')).stop.reason).toBe('pause');
      expect(await session.evaluate('ticks')).toMatch(/^\d+$/);
    }
  });

  test('a pending breakpoint is found in a library that is loaded later', async () => {
    const session = await sessionOn(server, engine);
    await session.launch('behave.c', { args: ['plugin', await compile('plugin.c', ['-shared', '-fPIC'])] });
    const { id, pending } = await session.post('/breakpoints', { function: 'plugin', pending: true });
    expect(pending).toBe(true);
    expect((await session.exec('run')).stop).toMatchObject({ breakpoint: id, frame: { function: 'plugin' } });
    expect(await session.get(`/breakpoints/${id}`)).toMatchObject({ pending: false, hits: 1 });
  });

  test('an address and a throw can be stopped at', async () => {
    const session = await sessionOn(server, engine);
    await session.stopAt('steps.cc', 'call');
    const { address } = (await session.get('/disassembly', { count: 2 })).items[1];
    await session.post('/breakpoints', { address });
    const { id, kind } = await session.post('/breakpoints', { catch: 'throw' });
    expect(kind).toBe('catchpoint');
    expect((await session.exec('continue')).stop.frame.address).toBe(address);
    expect((await session.exec('continue')).stop).toMatchObject({ reason: 'catchpoint', breakpoint: id });
    expect((await session.get('/frames')).items[1].function).toBe('fail');
  });
});
