#!/usr/bin/env node
const argv = process.argv.slice(2);
// An editor waits for its adapter at each run, so that starts from a compiled bundle of the same code.
const isBuilt = import.meta.url.endsWith('.js');
const { runCommandLine } =
  argv[0] === 'dap' && isBuilt
    ? (await import('../cli/bundled.js')).loadForEditor()
    : await import('../cli/program.js');

// An outside dynmod may have left a timer or a socket behind, which must not keep the process alive.
process.exit(await runCommandLine(argv));
