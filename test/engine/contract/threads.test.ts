import { describe, expect, test } from 'vitest';
import { compile } from '../../support/programs.js';
import { serverForFile } from '../../support/server.js';
import { ENGINES, sessionOn } from './engines.js';

const server = await serverForFile();

describe.each(ENGINES)('$label: stepping one thread', (engine) => {
  async function stopAtMark(kind: 'launch' | 'remote') {
    const program = await compile('pair.c');
    const session = await sessionOn(server, engine);
    const reach = kind === 'remote' ? { address: await engine.serve(program) } : {};
    await session.put('/target', { kind, program, ...reach });
    const { id } = await session.breakAt('pair.c', 'mark');
    const { stop } = await session.exec(kind === 'remote' ? 'continue' : 'run');
    const { items } = await session.get('/threads');
    const spinner = items.find((thread: { id: number }) => thread.id !== stop.threadId).id;
    const step = async () => {
      const stepped = await session.exec('stepInstruction', { threadId: spinner });
      expect(stepped.stop).toMatchObject({ reason: 'step', threadId: spinner });
    };
    return { session, id, sleeper: stop.threadId, step };
  }

  test.each(['launch', 'remote'] as const)("does not repeat another's hit (%s)", async (kind) => {
    const { session, id, step } = await stopAtMark(kind);
    await step();
    await step();
    expect((await session.get(`/breakpoints/${id}`)).hits).toBe(1);
  });

  test("does not repeat another's hit after a call in that one", async () => {
    const { session, id, sleeper, step } = await stopAtMark('launch');
    expect(await session.evaluate('answer()', { threadId: sleeper })).toBe('42');
    await step();
    expect((await session.get(`/breakpoints/${id}`)).hits).toBe(1);
  });

  test('does not repeat a pause', async () => {
    const { session, step } = await stopAtMark('launch');
    await session.exec('continue', { waitMs: 50 });
    expect((await session.exec('pause')).stop.reason).toBe('pause');
    await step();
  });

  test("does not repeat another's signal, nor hide the next one like it", async () => {
    const { session, step } = await stopAtMark('launch');
    for (let round = 0; round < 2; round++) {
      await session.exec('continue', { waitMs: 50 });
      await session.post('/signals/SIGUSR1/send');
      await expect.poll(() => session.get()).toMatchObject({ stop: { reason: 'signal', signal: 'SIGUSR1' } });
      await step();
    }
  });
});
