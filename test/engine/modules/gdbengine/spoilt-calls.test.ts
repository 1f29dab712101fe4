import { expect, test } from 'vitest';
import { sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';

const server = await serverForFile({ gdb: sourceOf('gdb-like-15.sh') });

test('a call that the signal of a late pause spoils is made again, though GDB sends no record of it', async () => {
  const session = await server.session();
  await session.stopAt('behave.c', 'tick', { args: ['spin'] });
  // While the condition sleeps in GDB, the program stands at the breakpoint, and the pause's signal has to wait.
  const slow =
    'class Slow(gdb.Function):\n def invoke(self):\n  print("testing", flush=True); time.sleep(0.2); return 1';
  await session.post('/console', { command: `python\nimport time\n${slow}\nSlow("slow")\nend` });
  await session.post('/breakpoints', { function: 'tick', condition: '$slow()' });
  const socket = await session.connect();
  await session.post('/exec', { action: 'continue' });
  await socket.next('console', ({ text }) => text.includes('testing'));
  await session.exec('pause');
  expect(await session.evaluate('change()')).toBe('void');
  expect(await session.evaluate('watched')).toBe('1');
  await expect(session.evaluate('crash()')).rejects.toThrow(/received signal/);
});
