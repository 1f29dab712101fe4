import { copyFile, mkdir, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run, scratchFolder, sourceOf } from '../../support/programs.js';
import { serverForFile } from '../../support/server.js';
import { at, ENGINES, sessionOn } from './engines.js';

const server = await serverForFile();

describe.each(ENGINES)('$label', (engine) => {
  test('expressions read, assign and call, and a call that never ends is abandoned', async () => {
    const session = await sessionOn(server, engine);
    const socket = await session.connect();
    await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    expect(await session.post('/evaluate', { expression: 'watched + 2' })).toEqual({
      value: '2',
      type: 'int',
    });
    await session.evaluate('change()');
    await socket.next('values.changed');
    expect(await session.evaluate('watched *= 7')).toBe('7');
    await expect(session.evaluate('forever()', { timeoutMs: 300 })).rejects.toMatchObject({
      status: expect.toBeOneOf([409, 422]),
    });
    await expect(session.evaluate('crash()')).rejects.toMatchObject({ code: 'bad_expression' });
    expect((await session.get('/frames')).items[0]).toMatchObject(at('tick', 'behave.c'));
    expect((await session.exec('finish')).stop.frame.function).toBe('worker');
  });

  test('registers, memory, instructions, completions and the console work on one stop', async () => {
    const session = await sessionOn(server, engine);
    const { stop } = await session.stopAt('steps.cc', 'call');
    const [{ address }] = (await session.post('/variables', { expression: 'point' })).nodes;
    await session.put('/memory', { address, data: Buffer.of(9).toString('base64') });
    const { data, unreadable } = await session.get('/memory', { address, length: 8 });
    expect([Buffer.from(data, 'base64').toString('hex'), unreadable]).toEqual(['0900000004000000', 0]);
    expect((await session.get('/memory', { address, length: 2 ** 24 })).unreadable).toBeGreaterThan(0);
    await expect(session.get('/memory', { address: '0x10', length: 1 })).rejects.toMatchObject({
      code: 'bad_memory',
    });

    const { items: registers } = await session.get('/registers');
    expect(registers.map(({ value }: { value: string }) => value)).toContain(stop.frame.address);
    const written = await session.put(`/registers/${registers[0].name}`, { value: '0xffffffffffffffff' });
    expect(written.value).toBe('0xffffffffffffffff');
    await expect(session.put('/registers/nope', { value: '1' })).rejects.toMatchObject({ status: 404 });

    const { items: instructions } = await session.get('/disassembly');
    expect(instructions[0]).toMatchObject({ offset: 0, function: expect.stringMatching(/^main/) });
    expect(instructions).toContainEqual(expect.objectContaining({ address: stop.frame.address }));
    expect((await session.post('/completions', { text: 'point.' })).items).toEqual(
      expect.arrayContaining(['point.x', 'point.y']),
    );
    expect((await session.post('/console', { command: 'p point.x' })).output).toMatch(/\b9\n/);
    await expect(session.post('/console', { command: 'nonsense' })).rejects.toMatchObject({
      code: 'command_failed',
    });
    await session.post('/console', { command: 'next' });
    await expect.poll(async () => (await session.get()).stop?.frame).toMatchObject(at('after-call'));
  });

  test('a console command that needs a stopped program is refused by the state', async () => {
    const session = await sessionOn(server, engine);
    await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    const resume = () => session.post('/console', { command: 'continue' });
    await resume();
    await expect.poll(async () => (await session.get()).state).toBe('running');
    await expect(resume()).rejects.toMatchObject({ status: 409, code: 'wrong_state' });
  });

  test('only files that the debug information names are served, before and after a run', async () => {
    const session = await sessionOn(server, engine);
    await session.launch('steps.cc');
    const { file } = at('call');
    for (const state of ['loaded', 'exited']) {
      expect((await session.get()).state).toBe(state);
      expect((await session.get('/sources', { query: 'steps' })).items).toEqual([{ path: file }]);
      expect((await session.get('/source', { path: file })).text).toContain('@call');
      await session.post('/breakpoints', { file: sourceOf('values.cc'), line: 30, pending: true });
      for (const path of [sourceOf('values.cc'), `${file}/../values.cc`]) {
        await expect(session.get('/source', { path })).rejects.toMatchObject({ code: 'source_not_found' });
      }
      expect((await session.get('/functions', { query: 'twice' })).items[0]).toMatchObject({
        name: expect.stringMatching(/^twice/),
        file,
      });
      await session.exec('run');
    }
  });

  test('a source map finds files that have moved', async () => {
    const folder = await scratchFolder();
    const [from, to, program] = ['built', 'moved', 'steps'].map((name) => join(folder, name)) as [
      string,
      string,
      string,
    ];
    await mkdir(from);
    await copyFile(sourceOf('steps.cc'), join(from, 'steps.cc'));
    await run('g++', ['-g', 'steps.cc', '-o', program], { cwd: from });
    await rename(from, to);
    const file = join(to, 'steps.cc');
    const session = await sessionOn(server, engine);
    await session.put('/target', { kind: 'launch', program, sourceMap: [{ from, to }] });
    expect((await session.get('/source', { path: file })).text).toContain('@call');
    const { locations } = await session.post('/breakpoints', { ...at('call'), file });
    expect(locations).toMatchObject([{ file }]);
    expect((await session.exec('run')).stop.frame.file).toBe(file);
  });

  test('a method is available exactly when the descriptor has its capability', async () => {
    const session = await sessionOn(server, engine);
    const { methods, capabilities } = await session.get(`/dynmods/${engine.dynmod}/interfaces/IDebugger`);
    for (const { name, available, capability } of methods) {
      expect([name, available]).toEqual([name, capability === undefined || capabilities[capability]]);
    }
  });
});
