import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readConfiguration } from '../../src/cli/configuration.js';
import { catalogueOf, dynmodFolder } from '../engine/dynmods/outside-folders.js';
import { serverForTest } from '../support/server.js';
import { fileWith } from './command.js';

/** `%` stands for the stray byte. */
function withByte(text: string, byte: number): Buffer {
  const bytes = Buffer.from(text);
  bytes[bytes.indexOf('%')] = byte;
  return bytes;
}

/** Each saves a JSON text whose second line has `%` for some words. */
const DAMAGED: [string, (json: string) => Buffer, string][] = [
  ['in Windows-1251', (json) => iconv.encode(json.replace('%', 'отладчик'), 'cp1251'), 'UTF-8'],
  ['in Windows-1250', (json) => iconv.encode(json.replace('%', 'Michał'), 'cp1250'), 'UTF-8'],
  ['in Shift JIS', (json) => iconv.encode(json.replace('%', 'デバッガ'), 'shiftjis'), 'UTF-8'],
  ['in ASCII with a stray byte', (json) => withByte(json, 0xff), 'UTF-8'],
  ['in UTF-8 with a stray byte', (json) => withByte(json.replace('%', 'café %'), 0xe9), 'UTF-8'],
  ['with a mark and a stray byte', (json) => withByte(`\ufeff${json}`, 0xe9), 'UTF-8'],
  [
    'in UTF-16 with half a pair',
    (json) => Buffer.from(`\ufeff${json.replace('%', '\ud83d')}`, 'utf16le'),
    'UTF-16LE',
  ],
];

const SETTINGS = '{\r\n"gdb": "/opt/%/gdb"\r\n}';

test.each(DAMAGED)(
  'a settings file %s is refused, with the line and the remedy',
  async (_, save, encoding) => {
    const config = await fileWith(save(SETTINGS));
    await expect(readConfiguration({ config })).rejects.toThrow(
      new RegExp(`^${config} is not valid ${encoding} in line 2: .* Save it as UTF-8`),
    );
  },
);

test('so is a manifest', async () => {
  const manifests = DAMAGED.map(([, save], at) => [
    `mod${at}`,
    { manifest: save(`{"name": "mod${at}", "version": "1",\n"summary": "%"}`) },
  ]);
  const server = await serverForTest({ dynmodPath: [await dynmodFolder(Object.fromEntries(manifests))] });
  const catalogue = await catalogueOf(server);
  for (const [at, [, , encoding]] of DAMAGED.entries()) {
    expect(catalogue[`mod${at}`]).toMatchObject({
      usable: false,
      reason: expect.stringContaining(`dynmod.json": It is not valid ${encoding} in line 2`),
    });
  }
});

test('a settings file in Latin-1 is read, with a warning that this was a guess', async () => {
  const config = await fileWith(iconv.encode(SETTINGS.replace('%', 'Größe à José'), 'latin1'));
  expect(await readConfiguration({ config })).toMatchObject({
    settings: { gdb: '/opt/Größe à José/gdb' },
    warnings: [expect.stringMatching(/line 2, and was read as Windows-1252/)],
  });
});
