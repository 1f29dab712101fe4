import { rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { pino } from 'pino';
import { expect, test } from 'vitest';
import { openCatalogue } from '../../../src/engine/dynmods/discovery.js';
import { BUILTIN_DYNMODS } from '../../../src/engine/modules/builtin.js';
import { buildApp } from '../../../src/server/app.js';
import { completeSettings } from '../../../src/server/settings.js';
import type { Json } from '../../support/contract.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { run, scratchFolder } from '../../support/programs.js';
import { serverForTest, TOKEN } from '../../support/server.js';
import { catalogueOf, defining, dynmodFolder, type Written } from './outside-folders.js';

const object = (properties: object) => ({ type: 'object', properties });
const signal = (name: string) => ({ signals: { [name]: { summary: '', payload: object({}) } } });

async function describedWith(dynmodPath: string[]): Promise<Json> {
  const settings = completeSettings({ dynmodPath });
  const { app } = await buildApp({ settings, token: TOKEN, log: pino({ level: 'silent' }) });
  try {
    return JSON.parse(JSON.stringify(app.swagger()));
  } finally {
    await app.close();
  }
}
const USUAL = await describedWith([]);

const BROKEN: Record<string, [Written['manifest'], RegExp]> = {
  empty: ['', /not JSON/],
  cut: ['{"name": "cut",', /not JSON/],
  list: ['[]', /must be object/],
  deep: [`${'['.repeat(5000)}${']'.repeat(5000)}`, /nested more than/],
  huge: [' '.repeat(2 ** 20 + 1), /at most 1 MiB/],
  typo: [{ need: [] }, /unknown field "need"/],
  slash: [{ name: '../x' }, /"name".*lower-case/],
  moduleless: [{ main: 'gone.mjs' }, /gone.mjs" is not there/],
  lonely: [
    { needs: ['absent'], ...defining('ILonely', { path: '/sound' }) },
    /"absent", which is not installed/,
  ],
  hen: [{ needs: ['egg'] }, /circular: hen needs egg needs hen/],
  egg: [{ needs: ['hen'] }, /circular/],
  leaning: [{ needs: ['cut'] }, /needs cut, which is broken/],
  stranger: [{ implements: ['INobody'] }, /INobody, which no sound dynmod defines/],
  options: [{ options: { type: 'object', required: 3 } }, /options.required/],
  type: [defining('IType', { body: object({ a: { type: 'text' } }) }), /must be one of object, array/],
  regex: [
    defining('IRegex', { query: object({ a: { pattern: '(' } }) }),
    /schema of act's query is not valid/,
  ],
  ref: [defining('IRef', { response: { $ref: 'Problem' } }), /"\$ref" is not allowed/],
  wildcard: [defining('IWild', { path: '/*' }), /path.*right form/],
  getbody: [defining('IGet', { verb: 'GET', body: object({}) }), /GET, which has no body/],
  params: [defining('IParams', { path: '/p/{a}' }), /one of "params" for each/],
  id: [defining('IId', { path: '/p/{id}', params: object({ id: {} }) }), /the session's/],
  exec: [defining('IExec', { path: '/exec' }), /path \/exec of IExec is taken by IDebugger/],
  below: [defining('IBelow', { verb: 'GET', path: '/breakpoints/all' }), /taken by IDebugger/],
  events: [defining('IEvents', { verb: 'GET', path: '/events' }), /taken by the server/],
  hello: [defining('IHello', {}, signal('hello')), /signal hello of IHello is taken by the server/],
  done: [defining('IDone', {}, signal('walk-done')), /signal walk-done of IDone is taken/],
  redefine: [defining('IDebugger', { path: '/mine' }), /IDebugger is already defined/],
};

test('each broken manifest is listed with its problem, and changes nothing else', async () => {
  const folder = await dynmodFolder({
    ...Object.fromEntries(Object.entries(BROKEN).map(([name, [manifest]]) => [name, { manifest }])),
    pipe: {},
  });
  await rm(join(folder, 'pipe/dynmod.json'));
  await run('mkfifo', [join(folder, 'pipe/dynmod.json')]);
  expect(await describedWith([folder])).toEqual(USUAL);

  const later = await dynmodFolder({ sound: { manifest: defining('ISound') } });
  const server = await serverForTest({ dynmodPath: [folder, join(folder, 'nowhere'), later] });
  const catalogue = await catalogueOf(server);
  const session = await server.session({ dynmods: [] });
  for (const [name, [, reason]] of Object.entries({
    ...BROKEN,
    pipe: [0, /must be a file/],
    nowhere: [0, /cannot be searched/],
  })) {
    expect(catalogue[name]).toMatchObject({
      name,
      usable: false,
      reason: expect.stringMatching(reason as RegExp),
    });
    await expect(session.put(`/dynmods/${name}`, {})).rejects.toMatchObject({ code: 'dynmod_broken' });
  }
  expect(catalogue.cut.reason).toContain(join(folder, 'cut/dynmod.json'));
  expect(catalogue.sound.usable).toBe(true);
  expect((await session.get()).dynmods).toEqual([]);
});

test('the first on the path keeps a name, a path or a signal, and the later one is told', async () => {
  const first = await dynmodFolder({
    one: { manifest: defining('IOne', {}, signal('ping')) },
    a: { manifest: '{' },
  });
  const second = await dynmodFolder({
    a: {},
    one: { manifest: { version: '2' } },
    gdbengine: {},
    path: { manifest: defining('IPath', { verb: 'GET', path: '/ione/more' }) },
    ping: { manifest: defining('IPing', {}, signal('ping')) },
    twin: { manifest: defining('IOne', {}, signal('ping')) },
    heir: { manifest: { implements: ['IOne'] } },
  });
  await symlink(join(first, 'one'), join(second, 'link'));
  const catalogue = await catalogueOf(await serverForTest({ dynmodPath: [first, second] }));
  expect(catalogue).toMatchObject({
    one: { version: '1', usable: true },
    'one (2)': { version: '2', reason: expect.stringContaining(join(first, 'one')) },
    'gdbengine (2)': { reason: expect.stringContaining('built-in') },
    a: { usable: true },
    'a (2)': { reason: expect.stringContaining('not JSON') },
    path: { reason: expect.stringContaining('taken by IOne') },
    ping: { reason: expect.stringContaining('taken by IOne') },
    twin: { usable: true, interfaces: ['IOne'] },
    heir: { usable: true, interfaces: ['IOne'] },
  });
  expect(catalogue['one (3)']).toBeUndefined();
});

test('manifests saved with a BOM, CRLF, UTF-16 or Latin-1 read like clean ones', async () => {
  const text = (name: string) => `{\r\n"name": "${name}",\r\n"version": "1",\r\n"summary": "Größe"\r\n}\r\n`;
  const folder = await dynmodFolder({
    bom: { manifest: `\ufeff${text('bom')}` },
    wide: { manifest: Buffer.from(`\ufeff${text('wide')}`, 'utf16le') },
    latin: { manifest: Buffer.from(text('latin'), 'latin1') },
  });
  const server = await serverForTest({ dynmodPath: [folder] });
  const read = { summary: 'Größe', usable: true };
  expect(await catalogueOf(server)).toMatchObject({ bom: read, wide: read, latin: read });
  expect((await server.post('/v1/sessions', { dynmods: ['bom', 'wide', 'latin'] })).dynmods).toHaveLength(3);
});

test('a request names a dynmod, and never a path', async () => {
  const folder = await dynmodFolder({ hidden: {} });
  const session = await (await serverForTest()).session({ dynmods: [] });
  for (const name of [join(folder, 'hidden'), join(folder, 'hidden/index.mjs'), '../gdbengine']) {
    const load = session.put(`/dynmods/${encodeURIComponent(name)}`, {});
    await expect(load).rejects.toMatchObject({ code: 'dynmod_not_found' });
  }
});

test('whatever manifests are accepted, the server starts and its own description stays as it is', async () => {
  // Words that mean something to Fastify, Ajv or OpenAPI.
  const word = fc.constantFrom(
    ...'a type properties title content examples const required items id default then upload Status Problem x-consume'.split(
      ' ',
    ),
  );
  const { schema } = fc.letrec<{ schema: object }>((tie) => ({
    schema: fc.oneof(
      { maxDepth: 2 },
      fc.record(
        {
          type: fc.constantFrom('string', 'integer', 'array', 'object'),
          title: word,
          default: fc.dictionary(word, word),
          examples: fc.array(fc.oneof(word, fc.constant(null), fc.dictionary(word, word))),
        },
        { requiredKeys: [] },
      ),
      fc.record({
        type: fc.constant('object'),
        title: word,
        properties: fc.dictionary(word, tie('schema'), { maxKeys: 3 }),
      }),
      fc.record({ anyOf: fc.array(tie('schema'), { minLength: 1, maxLength: 2 }) }),
    ),
  }));
  const whole = fc
    .tuple(schema, fc.dictionary(word, schema, { maxKeys: 3 }))
    .map(([more, properties]) => ({ ...more, ...object(properties) }));
  const method = fc.record(
    { query: whole, body: whole, response: schema, params: fc.dictionary(word, schema, { maxKeys: 1 }) },
    { requiredKeys: ['params'] },
  );
  const root = await scratchFolder();
  let accepted = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(method, whole), { minLength: 12, maxLength: 12 }), async (parts) => {
      const written = parts.map(([{ params, ...rest }, payload], at) => {
        const path = `/fuzz${at}${Object.keys(params).map((name) => `/{${name}}`)}`;
        const signals = { [`fuzz${at}`]: { summary: '', payload } };
        return [
          `fuzz${at}`,
          { manifest: defining(`IFuzz${at}`, { ...rest, path, params: object(params) }, { signals }) },
        ];
      });
      const dynmodPath = [await dynmodFolder(Object.fromEntries(written), root)];
      const catalogue = await openCatalogue(completeSettings({ dynmodPath }), BUILTIN_DYNMODS);
      accepted += written.filter(([name]) => catalogue.isSound(name as string)).length;
      const { paths, components } = await describedWith(dynmodPath);
      const { Event, ...schemas } = USUAL.components.schemas;
      expect(paths).toMatchObject(USUAL.paths);
      expect(components.schemas).toMatchObject(schemas);
    }),
    { ...fuzzRuns(3), endOnFailure: true },
  );
  expect(accepted).toBeGreaterThan(0);
});
