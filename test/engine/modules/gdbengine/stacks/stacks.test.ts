import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { descendantsOf } from '../../../../../src/engine/system/processes/proc.js';
import type { TestSession } from '../../../../support/api.js';
import type { Json } from '../../../../support/contract.js';
import { lineMatching, startProcess } from '../../../../support/processes.js';
import { compile, lineOf, scratchFolder } from '../../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../../support/server.js';
import { runTo, stoppedIn } from '../../../../support/walks.js';
import { gdbserver } from '../../../contract/engines.js';

const SOURCE = 'stacks/waits.c';
const server = await serverForFile();

const DEADLOCKS = [
  ['pay', 'refund'],
  ['ring0', 'ring1', 'ring2'],
  ['robust', 'shared'],
  ['inherits0', 'inherits1'],
  ['twice'],
  ['writer', 'reader'],
  ['joiner', 'joined'],
];

const WAITS = {
  pay: 'mutex accounts[2].guard of refund',
  refund: 'mutex accounts[1].guard of pay',
  bystander: 'mutex accounts[1].guard of pay',
  ring0: 'mutex ring[1] of ring1',
  ring1: 'mutex ring[2] of ring2',
  ring2: 'mutex ring[0] of ring0',
  robust: 'mutex of shared',
  shared: 'mutex of robust',
  inherits0: 'mutex inherited[1] of inherits1',
  inherits1: 'mutex inherited[0] of inherits0',
  twice: 'mutex twice of twice',
  writer: 'mutex gate of reader',
  reader: 'rwlock written of writer',
  'second writer': 'rwlock written of writer',
  joiner: 'join of joined',
  joined: 'mutex outer of joiner',
  patient: 'mutex slow[1] of impatient',
  impatient: 'mutex slow[0] of patient, timed',
  heir: 'mutex orphan of a stranger',
  'late writer': 'rwlock read_only',
  woken: 'mutex kept of waker',
  waker: 'semaphore semaphore',
  'at barrier': 'barrier barrier',
  pretender: 'futex lookalike[0]',
  'awaits handler': 'mutex handled[0] of in handler',
  idle: 'condition never',
};

/** Names by kernel id. A core file does not keep them. */
async function threadNames(session: TestSession): Promise<Map<number, string>> {
  return new Map((await session.get('/threads')).items.map(({ tid, name }: Json) => [tid, name]));
}

/** The answer with threads' names in place of their ids. */
async function inWords(session: TestSession, names?: Map<number, string>) {
  const { items } = await session.get('/threads');
  const nameOf = (id: number) => {
    const { tid, name } = items.find((thread: Json) => thread.id === id);
    return names?.get(tid) ?? name;
  };
  const { waits, deadlocks, warnings } = await session.get('/stacks');
  const words = ({ kind, name, owner, ownerTid, timed }: Json) =>
    [kind, name, owner && `of ${nameOf(owner)}`, ownerTid && 'of a stranger'].filter(Boolean).join(' ') +
    (timed ? ', timed' : '');
  return {
    waits: Object.fromEntries(waits.map((wait: Json) => [nameOf(wait.threadId), words(wait)])),
    deadlocks: deadlocks.map((cycle: number[]) => cycle.map(nameOf)).sort(),
    warnings,
  };
}

// It is for the thread that locks a priority-inheriting mutex twice, which leaves no trace of the mutex.
const WARNING = expect.stringMatching(/^Thread \d+ will never get a priority-inheriting mutex/);
const EXPECTED = { waits: WAITS, deadlocks: [...DEADLOCKS].sort(), warnings: [WARNING] };

describe('a launched program', async () => {
  const session = await stoppedIn(server, SOURCE);

  test('has its waits, their owners and its cycles found, and no other cycle', async () => {
    expect(await inWords(session)).toEqual(EXPECTED);
  });

  test("a lock's address is that of the whole lock", async () => {
    const { waits } = await session.get('/stacks');
    const addressOf = async (pointer: string) =>
      `0x${BigInt(await session.evaluate(`(unsigned long)${pointer}`)).toString(16)}`;
    for (const { name, lock } of waits.filter((wait: Json) => wait.name)) {
      expect([name, lock]).toEqual([name, await addressOf(`&${name}`)]);
    }
    expect(waits.filter((wait: Json) => !wait.name).map((wait: Json) => wait.lock)).toEqual([
      await addressOf('heap[1]'),
      await addressOf('heap[0]'),
      await addressOf('joiner_thread'),
    ]);
  });

  test('each thread is in one group, whose frames are its own', async () => {
    const { groups } = await session.get('/stacks');
    const ids = (await session.get('/threads')).items.map(({ id }: Json) => id);
    expect(groups.flatMap(({ threads }: Json) => threads).sort()).toEqual(ids.sort());
    for (const { threads, frames, ...rest } of groups) {
      expect(rest).toEqual({ more: false });
      for (const threadId of threads) {
        const { items } = await session.get('/frames', { threadId });
        expect(frames).toEqual(items.map(({ args, ...frame }: Json) => frame));
      }
    }
    const sizes = groups.map(({ threads }: Json) => threads.length);
    expect(sizes).toEqual([...sizes].sort((a, b) => b - a));
    expect(groups[0].frames.find(({ own }: Json) => own).line).toBe(lineOf(SOURCE, 'second'));
    const idle = groups.filter(({ frames }: Json) => frames.some((frame: Json) => frame.function === 'idle'));
    expect(idle.map(({ threads }: Json) => threads.length)).toEqual([5]);
  });

  test('its core file gives the same', async () => {
    const { path } = await session.post('/core', { path: join(await scratchFolder(), 'core') });
    const later = await server.session();
    await later.put('/target', { kind: 'core', core: path, program: await compile(SOURCE) });
    expect(await inWords(later, await threadNames(session))).toEqual(EXPECTED);
  });

  test('so does a later stop, when the kernel has restarted every wait', async () => {
    await session.exec('continue', { waitMs: 100 });
    await expect.poll(() => pausedAgain(session).then(() => inWords(session))).toEqual(EXPECTED);
  });
});

/** Lets it run for a moment. Threads that the machine gave no turn are seen as not waiting, so callers poll. */
async function pausedAgain(session: TestSession): Promise<void> {
  if ((await session.get()).state === 'stopped') await session.exec('continue', { waitMs: 50 });
  await session.exec('pause');
}

test("without libc's debug information the same is found", async () => {
  const gdb = join(await scratchFolder(), 'gdb');
  await writeFile(gdb, '#!/bin/sh\nexec gdb -iex "set debug-file-directory /nonexistent" "$@"\n', {
    mode: 0o755,
  });
  const session = await (await serverForTest({ gdb })).session();
  await runTo(session, SOURCE);
  expect((await session.get('/stacks')).groups[0].frames[0].file).toBeUndefined();
  // Nothing in a stripped libc names this one.
  expect(await inWords(session)).toEqual({ ...EXPECTED, waits: { ...WAITS, waker: 'futex semaphore' } });
});

test('so it is in a static, optimised program', async () => {
  const session = await server.session();
  await session.stopAt(SOURCE, 'settled', {}, ['-static', '-O2']);
  expect(await inWords(session)).toMatchObject({ deadlocks: EXPECTED.deadlocks });
});

test('so it is in a process whose threads know each other by the ids of another namespace', async () => {
  const program = await compile(SOURCE);
  const user = process.getuid?.() === 0 ? [] : ['--map-root-user'];
  const parent = startProcess('unshare', [...user, '--pid', '--fork', '--kill-child', program]);
  await lineMatching(parent.stdout, /^ready 1$/);
  const session = await server.session();
  await session.put('/target', { kind: 'attach', pid: descendantsOf(parent.pid)[0] });
  expect(await inWords(session)).toEqual(EXPECTED);
});

test("through gdbserver, std::mutex's owners and a join are found", async () => {
  const program = await compile('stacks/bank.cc');
  const session = await server.session();
  await session.put('/target', { kind: 'remote', address: await gdbserver(program), program });
  await expect
    .poll(() => pausedAgain(session).then(async () => (await session.get('/stacks')).waits))
    .toHaveLength(6);
  const { waits, deadlocks } = await session.get('/stacks');
  const { threadId: payer, owner: payee } = waits.find(({ name }: Json) => name === 'bob.guard');
  expect(deadlocks).toEqual([[payer, payee].sort()]);
  expect(waits[0]).toMatchObject({ threadId: 1, kind: 'join', owner: payer });
  expect(waits.filter(({ name, owner }: Json) => name === 'alice.guard' && owner === payer)).toHaveLength(4);
});

test("Rust's Mutex is waited for, with no owner and no deadlock claimed", async () => {
  const session = await server.session();
  await session.launch('stacks/locks.rs');
  await session.exec('run', { waitMs: 0 });
  const wait = (name: string) => ({
    threadId: expect.any(Number),
    kind: 'mutex',
    lock: expect.any(String),
    name,
    timed: false,
  });
  await expect
    .poll(() => pausedAgain(session).then(async () => (await session.get('/stacks')).waits))
    .toEqual([wait('locks::LEFT'), wait('locks::RIGHT')]);
  expect((await session.get('/stacks')).deadlocks).toEqual([]);
});

test('a stack of any depth is cut, and says so', async () => {
  const source = join(await scratchFolder(), 'deep.c');
  await writeFile(
    source,
    'void ready(void) {}\nvoid down(int n) { n ? down(n - 1) : ready(); }\nint main() { down(9999); }\n',
  );
  const session = await server.session();
  await runTo(session, source);
  const { groups, waits } = await session.get('/stacks');
  expect([groups[0].frames.length, groups[0].more, waits]).toEqual([256, true, []]);
});

test('on another processor, the stacks come with a warning that waits are not looked for', async () => {
  const session = await server.session();
  await runTo(session, 'walker/walks.cc', 'ready', { flags: ['-m32'] });
  expect(await session.get('/stacks')).toMatchObject({
    groups: expect.arrayContaining([expect.objectContaining({ threads: [1] })]),
    warnings: [expect.stringContaining('only on x86-64')],
  });
});
