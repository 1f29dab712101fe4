import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Answer, TestSession } from '../support/api.js';
import { fuzzRuns } from '../support/fuzz.js';
import { isAlive, parentOf } from '../support/processes.js';
import { compile } from '../support/programs.js';
import { serverForFile } from '../support/server.js';

const server = await serverForFile();
const target = { kind: 'launch', program: await compile('behave.c'), args: ['threads'] };

const COMMANDS = {
  continue: ['POST', '/exec', { action: 'continue', waitMs: 20 }],
  pause: ['POST', '/exec', { action: 'pause', waitMs: 20 }],
  step: ['POST', '/exec', { action: 'stepInstruction' }],
  restart: ['POST', '/exec', { action: 'restart' }],
  kill: ['POST', '/exec', { action: 'kill' }],
  walk: ['POST', '/walks', { scope: 'globals' }],
  variables: ['POST', '/variables', { scope: 'locals' }],
  assign: ['PUT', '/variables', { expression: 'watched', value: '1' }],
  frames: ['GET', '/frames'],
  threads: ['GET', '/threads'],
  registers: ['GET', '/registers'],
  break: ['POST', '/breakpoints', { function: 'tick', temporary: true }],
  capture: ['POST', '/breakpoints', { function: 'tick', capture: { expression: 'ticks' } }],
  catch: ['POST', '/breakpoints', { catch: 'fork' }],
  unbreak: ['DELETE', '/breakpoints/2'],
  console: ['POST', '/console', { command: 'continue' }],
  target: ['PUT', '/target', target],
  load: ['PUT', '/dynmods/gdbengine'],
  unload: ['DELETE', '/dynmods/gdbengine'],
  unloadWalker: ['DELETE', '/dynmods/varlistwalker'],
  destroy: ['DELETE', ''],
} as const;
type Name = keyof typeof COMMANDS;

const DRASTIC: Name[] = ['restart', 'kill', 'target', 'unload', 'unloadWalker', 'destroy'];
const ORDINARY = (Object.keys(COMMANDS) as Name[]).filter((name) => !DRASTIC.includes(name));

/** What a command may be told when another came first. */
const LOST_RACES = [
  ...[
    'wrong_state',
    'cancelled',
    'session_not_found',
    'interface_missing',
    'dynmod_not_loaded',
    'breakpoint_not_found',
  ],
];

const move = fc.record({
  name: fc.oneof(
    { arbitrary: fc.constantFrom(...ORDINARY), weight: 9 },
    { arbitrary: fc.constantFrom(...DRASTIC), weight: 1 },
  ),
  delayMs: fc.nat(15),
});

async function play(
  session: TestSession,
  moves: { name: Name; delayMs: number }[],
): Promise<[Name, Answer][]> {
  const answers: [Name, Answer][] = [];
  for (const { name, delayMs } of moves) {
    await sleep(delayMs);
    const [verb, path, body] = COMMANDS[name];
    answers.push([name, await session.request(verb, path, body)]);
  }
  return answers;
}

test('clients that send conflicting commands each get a consistent answer', {
  timeout: 3_600_000,
}, async () => {
  const clients = fc.array(fc.array(move, { minLength: 8, maxLength: 12 }), { minLength: 3, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(clients, async (scripts) => {
      const session = await server.session();
      const socket = await session.connect();
      const { pid } = (await session.stopAt('behave.c', 'tick', target)).target;
      const processes = [pid, parentOf(pid)];
      const answers = (await Promise.all(scripts.map((moves) => play(session, moves)))).flat();
      const refusals = answers.filter(
        ([, { status, body }]) => status >= 400 && !LOST_RACES.includes(body.code),
      );
      expect(refusals.map(([name, { body }]) => `${name}: ${body.detail}`)).toEqual([]);

      // Whatever happened, the session is either gone or at rest in the state that its events told of.
      await session.request('POST', '/exec', { action: 'pause', waitMs: 30_000 });
      const { body: end } = await session.request('GET', '');
      if (end.state === 'stopped')
        expect((await session.get('/frames')).items[0].address).toBe(end.stop.frame.address);
      await session.request('DELETE', '');
      await socket.next('session.closed');
      const told = socket.events.flatMap(({ event, payload }) =>
        event === 'state.changed'
          ? payload.state
          : ['running', 'stopped', 'exited'].includes(event)
            ? event
            : [],
      );
      if (end.state) expect([end.state, end.failure]).toEqual([told.at(-1), undefined]);
      expect(end.state).not.toBe('running');
      expect(told.join(' ')).not.toMatch(/running running|stopped stopped|exited (stopped|exited)/);
      expect(socket.all('stopped').filter(({ reason }) => !/^(breakpoint|pause|step)$/.test(reason))).toEqual(
        [],
      );

      const started = answers
        .filter(([name, { status }]) => name === 'walk' && status === 202)
        .map(([, { body }]) => body.id);
      const walks = [...started, ...socket.all('breakpoint.capture').map(({ walk }) => walk)];
      expect(
        socket
          .all('walk.done')
          .map(({ walk }) => walk)
          .sort(),
      ).toEqual(walks.sort());
      expect(processes.filter(isAlive)).toEqual([]);
    }),
    { ...fuzzRuns(15), endOnFailure: true },
  );
});
