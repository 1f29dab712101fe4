import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { parseXml } from '@rgrove/parse-xml';
import { expect, test } from 'vitest';
import { readConfiguration } from '../../src/dap/configuration.js';
import type { Json } from '../support/contract.js';
import { ROOT, run, scratchFolder } from '../support/programs.js';

const manifest = JSON.parse(readFileSync(join(ROOT, 'editors/vscode/package.json'), 'utf8'));
const [contribution] = manifest.contributes.debuggers;

test('the package holds what its manifests name, and starts `varwalk dap` for its type', async () => {
  const folder = await scratchFolder();
  await run('python3', [join(ROOT, 'scripts/package-vscode.py')], { cwd: folder });
  await run('python3', ['-m', 'zipfile', '-e', 'varwalk.vsix', '.'], { cwd: folder });
  const read = (path: string) => readFileSync(join(folder, path), 'utf8');
  expect(parseXml(read('[Content_Types].xml')).root?.name).toBe('Types');
  expect(parseXml(read('extension.vsixmanifest')).root?.name).toBe('PackageManifest');
  for (const [, path] of read('extension.vsixmanifest').matchAll(/Path="(.*?)"/g))
    expect(read(path!)).not.toBe('');
  expect(manifest.version).toBe(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version);

  const factories: Json = {};
  const settings = manifest.contributes.configuration.properties;
  const vscode = {
    debug: {
      registerDebugAdapterDescriptorFactory: (type: string, factory: object) =>
        Object.assign(factories, { [type]: factory }),
    },
    workspace: {
      getConfiguration: (section: string) => ({
        get: (name: string) => settings[`${section}.${name}`].default,
      }),
    },
    DebugAdapterExecutable: Array,
  };
  const exports: Json = {};
  runInNewContext(read(`extension/${manifest.main}`), { exports, require: () => vscode });
  exports.activate({ subscriptions: [] });
  expect(factories[contribution.type].createDebugAdapterDescriptor()).toEqual(['varwalk', ['dap']]);
});

test.each(['launch', 'attach'] as const)('each field that it offers for %s has an effect', (request) => {
  const samples: Json = {
    string: 'http://localhost/#session=1',
    boolean: true,
    array: ['x'],
    object: { a: 'b' },
    integer: 1,
  };
  for (const [name, { type }] of Object.entries<Json>(
    contribution.configurationAttributes[request].properties,
  )) {
    const remote = request === 'attach' || ['sysroot', 'libraryPath'].includes(name);
    const context = {
      link: samples.string,
      program: 'x',
      ...(remote && !['pid', 'core'].includes(name) && { address: ':1' }),
    };
    expect(
      readConfiguration(request, { ...context, [name]: samples[[type].flat()[0]] }).ignored,
    ).not.toContain(name);
  }
});
