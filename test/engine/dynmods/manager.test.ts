import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Catalogue, type Listing } from '../../../src/engine/dynmods/catalogue.js';
import type { Dynmod } from '../../../src/engine/dynmods/dynmod.js';
import { completeSettings } from '../../../src/server/settings.js';
import type { Json } from '../../support/contract.js';
import { isAlive } from '../../support/processes.js';
import { compile, scratchFolder } from '../../support/programs.js';
import { serverForFile, serverForTest } from '../../support/server.js';

const server = await serverForFile();
const holders = async (session: { get(): Promise<Json> }) =>
  Object.fromEntries((await session.get()).dynmods.map((one: Json) => [one.name, one.holders]));

describe('the built-in dynmods', () => {
  test('are in the catalogue with their interfaces and needs', async () => {
    expect((await server.get('/v1/dynmods')).items).toEqual(
      expect.arrayContaining([
        expect.objectContaining({
          name: 'gdbengine',
          interfaces: ['IDebugger', 'IValueSource'],
          usable: true,
        }),
        expect.objectContaining({
          name: 'varlistwalker',
          interfaces: ['IVarListWalker'],
          needs: ['varwalker'],
        }),
      ]),
    );
  });

  test('work only once loaded, and say which one is missing', async () => {
    const session = await server.session({ dynmods: [] });
    const missing = (name: string) => ({
      status: 409,
      code: 'interface_missing',
      detail: expect.stringContaining(name),
    });
    await expect(session.launch('steps.cc')).rejects.toMatchObject(missing('gdbengine'));
    await expect(session.get('/dynmods/gdbengine/interfaces/IDebugger')).rejects.toMatchObject({
      code: 'dynmod_not_loaded',
    });
    await session.put('/dynmods/gdbengine');
    const { target } = await session.stopAt('steps.cc', 'call');
    await expect(session.post('/variables', { expression: 'point' })).rejects.toMatchObject(
      missing('varwalker'),
    );
    await session.put('/dynmods/varwalker');
    expect((await session.post('/variables', { expression: 'point' })).nodes).toHaveLength(3);
    await expect(session.post('/walks', { scope: 'locals' })).rejects.toMatchObject(missing('varlistwalker'));

    await session.delete('/dynmods/gdbengine');
    expect([(await session.get()).state, isAlive(target.pid)]).toEqual(['idle', false]);
    await session.put('/dynmods/gdbengine');
    await session.stopAt('steps.cc', 'twice');
    expect((await session.post('/variables', { expression: 'n' })).nodes[0].value).toBe(3);
  });

  test('hold what they need for as long as they live', async () => {
    const session = await server.session({ dynmods: ['varlistwalker'] });
    expect(await holders(session)).toEqual({ varwalker: ['varlistwalker'], varlistwalker: ['session'] });
    await expect(session.delete('/dynmods/varwalker')).rejects.toMatchObject({ code: 'dynmod_in_use' });
    await Promise.all([session.put('/dynmods/varwalker'), session.put('/dynmods/varwalker')]);
    expect((await holders(session)).varwalker).toEqual(['varlistwalker', 'session']);
    await session.delete('/dynmods/varwalker');
    expect((await holders(session)).varwalker).toEqual(['varlistwalker']);
    await session.delete('/dynmods/varlistwalker');
    expect(await holders(session)).toEqual({});
  });

  test('one call loads a dynmod and describes its interface', async () => {
    const session = await server.session({ dynmods: [] });
    await expect(session.put('/dynmods/gdbengine/interfaces/IVarWalker')).rejects.toMatchObject({
      status: 404,
    });
    expect(await holders(session)).toEqual({});
    const descriptor = await session.put('/dynmods/gdbengine/interfaces/IDebugger');
    expect(descriptor).toEqual(await session.get('/dynmods/gdbengine/interfaces/IDebugger'));
    expect(descriptor).toMatchObject({ name: 'IDebugger', capabilities: { reverse: true } });
    expect(descriptor.methods).toContainEqual(
      expect.objectContaining({ name: 'exec', verb: 'POST', path: `${session.path}/exec`, available: true }),
    );
    expect(descriptor.signals).toContainEqual(
      expect.objectContaining({
        name: 'output',
        type: 'a{sv}',
        fields: { data: 'ay', text: 's', offset: 't' },
      }),
    );
  });

  test('an unknown name or option is refused, and leaves no session', async () => {
    const session = await server.session({ dynmods: [] });
    for (const name of ['nothing', '..%2Fgdbengine', 'constructor']) {
      await expect(session.put(`/dynmods/${name}`)).rejects.toMatchObject({
        status: 404,
        code: 'dynmod_not_found',
      });
    }
    await expect(session.put('/dynmods/gdbengine', { options: { gdb: '/bin/sh' } })).rejects.toThrow(
      /unknown field "gdb"/,
    );
    await expect(server.post('/v1/sessions', { dynmods: ['gdbengine', 'nothing'] })).rejects.toThrow(
      /"nothing"/,
    );
    expect((await server.get('/v1/sessions')).items).toHaveLength(1);
  });
});

describe('a GDB that cannot be used', () => {
  const answering = (version: string, rest: string) =>
    `#!/bin/sh\nif [ "$1" = --version ]; then echo "GNU gdb (Some 99.9 build) ${version}"; else ${rest}; fi\n`;

  test.each([
    ['missing', undefined, /not found.*apt-get install gdb/],
    ['too old', answering('8.2', 'exit 1'), /too old.*GDB 12 or later/],
    [
      'without Python',
      answering('13.1', `exec gdb -iex 'python del gdb.MICommand' "$@"`),
      /no working Python.*Install/,
    ],
    ['something else', '#!/bin/sh\necho hello\n', /does not answer like GDB/],
  ])(
    'one that is %s says what to install, until it is mended and the dynmod unloaded',
    async (_, script, words) => {
      const gdb = join(await scratchFolder(), 'gdb');
      if (script) await writeFile(gdb, script, { mode: 0o755 });
      const own = await serverForTest({ gdb });
      const failure = { status: 424, code: 'dynmod_init_failed', detail: expect.stringMatching(words) };
      expect((await own.get('/v1/dynmods')).items[0]).toMatchObject({
        usable: false,
        reason: failure.detail,
      });
      await expect(own.post('/v1/sessions')).rejects.toMatchObject(failure);
      const session = await own.session({ dynmods: [] });
      await expect(session.put('/dynmods/gdbengine')).rejects.toMatchObject(failure);

      await writeFile(gdb, '#!/bin/sh\nexec gdb "$@"\n', { mode: 0o755 });
      await expect(session.put('/dynmods/gdbengine')).rejects.toMatchObject(failure);
      await expect(
        session.put('/target', { kind: 'launch', program: await compile('steps.cc') }),
      ).rejects.toMatchObject(failure);
      await session.delete('/dynmods/gdbengine');
      expect((await session.put('/dynmods/gdbengine')).state).toBe('ready');
    },
  );
});

describe('init', () => {
  async function serverWith(init: Dynmod['init'], settings = {}) {
    const listing: Listing = {
      manifest: { name: 'slow', version: '1', summary: '', interfaces: [], needs: [] },
      definitions: [],
      import: async () => ({ default: { init } }),
    };
    return serverForTest(settings, { catalogue: new Catalogue([listing], completeSettings()) });
  }

  test('runs once for concurrent loads, is cancelled by an unload, and a late success is disposed of', async () => {
    const story: string[] = [];
    let finish = () => {};
    const own = await serverWith(async ({ signal }) => {
      story.push('init');
      signal.addEventListener('abort', () => story.push('abort'));
      await new Promise<void>((resolve) => {
        finish = resolve;
      });
      return { services: {}, dispose: () => void story.push('dispose') };
    });
    const session = await own.session({ dynmods: [] });
    const loads = [1, 2].map(() => session.request('PUT', '/dynmods/slow'));
    await expect.poll(async () => (await session.get()).dynmods).toMatchObject([{ state: 'initialising' }]);
    await session.delete('/dynmods/slow');
    expect((await Promise.all(loads)).map(({ body }) => body.code)).toEqual(['cancelled', 'cancelled']);
    finish();
    await expect.poll(() => story).toEqual(['init', 'abort', 'dispose']);
  });

  test('that hangs fails at its deadline', async () => {
    const session = await (await serverWith(() => new Promise(() => {}), { initTimeoutMs: 50 })).session({
      dynmods: [],
    });
    await expect(session.put('/dynmods/slow')).rejects.toThrow(/within 50 ms/);
    expect((await session.get()).dynmods).toMatchObject([{ state: 'failed' }]);
  });
});
