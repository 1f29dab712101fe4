/** Bundles the built command line into the one file that src/cli/bundled.ts runs, and has V8 compile it. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { PassThrough } from 'node:stream';
import { build, type Plugin } from 'esbuild';
import { FrameReader, frame } from '../src/models/dap-framing.js';

const DIST = resolve(import.meta.dirname, '../dist');
const bundled: typeof import('../src/cli/bundled.js') = await import(join(DIST, 'cli/bundled.js'));
const { BUNDLE } = bundled;

/** Native code, and the HTTP server's packages, which are loaded only when a browser connects. */
const LEFT_OUT = ['koffi', 'fastify', '@fastify/*', 'prom-client', 'ws'];

/** A module goes on finding its files beside its own place in dist/, and can still import an outside dynmod. */
const inPlace: Plugin = {
  name: 'in-place',
  setup({ onLoad, onResolve }) {
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (!path.startsWith(`${DIST}/`)) return undefined;
      const contents = readFileSync(path, 'utf8')
        .replaceAll('import.meta.url', `new URL(${JSON.stringify(relative(DIST, path))}, distUrl).href`)
        .replace(/(?<![.\w])import\((?=\w+\))/g, 'importModule(');
      return { contents };
    });
    onResolve({ filter: /\/spawn\.js$/ }, () => ({ path: bundled.SHARED, external: true }));
    // A quarter of the bundle, and read only for Asian encodings.
    onResolve({ filter: /^\.\/tables\/.*\.json$/ }, ({ path }) => ({
      path: join('iconv-lite/encodings', path),
      external: true,
    }));
  },
};

const { metafile } = await build({
  entryPoints: [join(DIST, 'cli/program.js')],
  outfile: BUNDLE,
  bundle: true,
  platform: 'node',
  format: 'cjs',
  external: LEFT_OUT,
  supported: { 'dynamic-import': false },
  minifyWhitespace: true,
  lineLimit: 200,
  banner: { js: `(function (${bundled.PARAMETERS.join(', ')}) { 'use strict';` },
  footer: { js: '})' },
  plugins: [inPlace],
  metafile: true,
  logOverride: { 'empty-import-meta': 'error' },
});

// The bundle is read as Latin-1, which is quicker. esbuild escapes all but regular expressions.
const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
writeFileSync(BUNDLE, readFileSync(BUNDLE, 'utf8').replace(/[\u0080-\uffff]/g, escaped));

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const licences = [...packages].flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => /^licen[cs]e/i.test(name))
    .map(
      (name) => `## ${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(join(folder, name), 'utf8')}`,
    ),
);
writeFileSync(join(dirname(BUNDLE), 'licenses.md'), licences.join('\n'));

const startUp: typeof import('../src/engine/modules/gdbengine/gdb/start-up.js') = await import(
  join(DIST, 'engine/modules/gdbengine/gdb/start-up.js')
);
const { completeSettings }: typeof import('../src/server/settings.js') = await import(
  join(DIST, 'server/settings.js')
);
const settings = completeSettings();
const gdb = {
  command: settings.gdb,
  args: startUp.gdbArguments(settings),
  env: startUp.GDB_ENVIRONMENT,
  sidePipe: true,
};
writeFileSync(bundled.USUAL_GDB, JSON.stringify(gdb));

// V8 saves only the functions that have run, so the adapter is taken through the start of a launch. Any of it may fail.
const REHEARSAL = [
  ['initialize', {}],
  ['launch', { program: '/bin/true' }],
  ['setFunctionBreakpoints', { breakpoints: [{ name: 'main' }] }],
] as const;
const [input, output, reader] = [new PassThrough(), new PassThrough(), new FrameReader()];
Object.defineProperties(process, { stdin: { value: input }, stdout: { value: output } });
for (const [seq, [command, args]] of REHEARSAL.entries())
  input.write(frame({ seq, type: 'request', command, arguments: args }));
output.on('data', (bytes: Buffer) => {
  if ([...reader.push(bytes)].some((message) => message.request_seq === REHEARSAL.length - 1)) input.end();
});
process.env = { PATH: process.env.PATH, XDG_CONFIG_HOME: '/nonexistent', XDG_DATA_HOME: '/nonexistent' };
const script = bundled.compileBundle();
await bundled.runBundle(script).runCommandLine(['dap']);
writeFileSync(bundled.CODE_CACHE, script.createCachedData());
process.exit(0);
