import { join } from 'node:path';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

/** `npm run test:quick`: the main job from end to end, on real GDB. None of these may need the built dist/. */
const QUICK = [
  'test/client/{session,stream}.test.ts',
  'test/engine/modules/gdbengine/breakpoints/{hits,table}.test.ts',
  'test/engine/modules/gdbengine/inspection.test.ts',
  'test/engine/modules/gdbengine/values/library.test.ts',
  'test/engine/modules/varlistwalker/lists.test.ts',
  'test/engine/modules/varwalker/{assignment,changes}.test.ts',
  'test/models/variant/variant.test.ts',
  'test/server/compatibility/growth.test.ts',
  'test/server/{openapi,problems}.test.ts',
];

/** These need a process that no other file has used: they count its children, or test what it does only once. */
const ISOLATED = [
  'test/engine/contract/lifetime.test.ts',
  'test/engine/modules/dapengine/{configured,debugpy,lldb}.test.ts',
  'test/engine/modules/varwalker/rehearsal.test.ts',
];

function project(name: string, include: string[], exclude: string[] = []): TestProjectInlineConfiguration {
  // Loading and warming up the server takes seconds, so a worker keeps its modules from one file to the next.
  return { extends: true, test: { name, include, exclude, isolate: include === ISOLATED } };
}

export default defineConfig({
  test: {
    projects: [
      project('quick', QUICK),
      project('rest', ['test/**/*.test.ts'], [...QUICK, ...ISOLATED, '**/node_modules/**']),
      project('isolated', ISOLATED),
    ],
    // Tests compile programs and drive real debuggers, often on a busy machine.
    testTimeout: 90_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 25 } },
    // Containers often forbid Python its cache. Each GDB would then compile the agent and libstdc++'s printers anew.
    env: { PYTHONDONTWRITEBYTECODE: '', PYTHONPYCACHEPREFIX: join(import.meta.dirname, '.cache/python') },
  },
});
