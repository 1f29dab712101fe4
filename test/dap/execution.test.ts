import { expect, test } from 'vitest';
import type { Json } from '../support/contract.js';
import { compile, lineOf, sourceOf } from '../support/programs.js';
import { byName, editorForTest } from './editor.js';

const STEPS = 'steps.cc';
const at = (tag: string) => ({ line: lineOf(STEPS, tag), source: { path: sourceOf(STEPS) } });

test('steps, jumps, restarts and exits, and hears of each stop after the response', async () => {
  const editor = editorForTest();
  await editor.hitBreakpoint(
    { program: await compile(STEPS), args: [7] },
    { path: sourceOf(STEPS), line: at('call').line },
  );
  const { frame: stale } = await editor.stopped();
  expect(await editor.go('stepIn')).toMatchObject({
    reason: 'step',
    frame: { name: 'twice', ...at('twice') },
  });
  expect(
    editor.messages.findLast(({ event, command }) => event === 'stopped' || command === 'stepIn').event,
  ).toBe('stopped');
  await expect(editor.ask('scopes', { frameId: stale.id })).rejects.toThrow(/moved on/);
  expect(await editor.ask('stackTrace', { threadId: 1, startFrame: 1, levels: 20 })).toMatchObject({
    stackFrames: [{ name: 'main', ...at('call') }],
    totalFrames: 2,
  });
  const { frame } = await editor.go('stepOut');
  const [locals] = (await editor.ask('scopes', { frameId: frame.id })).scopes;
  expect(byName(await editor.children(locals))['(returned)'].value).toBe('6');
  const moved = (await editor.go('next', { granularity: 'instruction' })).frame;
  expect(moved.instructionPointerReference - frame.instructionPointerReference).toBe(3);
  const [{ id: targetId }] = (await editor.ask('gotoTargets', at('after-loop'))).targets;
  expect(await editor.go('goto', { targetId })).toMatchObject({ reason: 'goto', frame: at('after-loop') });
  await expect(editor.ask('stepBack', { threadId: 1 })).rejects.toThrow(/"record"/);
  expect(editor.all('capabilities')).toEqual([{ capabilities: { supportsStepBack: false } }]);

  expect(await editor.go('restart')).toMatchObject({ reason: 'breakpoint', frame: at('call') });
  expect(editor.all('terminated')).toEqual([]);
  await editor.ask('continue', { threadId: 1 });
  await editor.next('terminated');
  expect([editor.all('exited'), editor.output('stdout')]).toEqual([[{ exitCode: 7 }], 'total 20\n']);
  await editor.ask('disconnect');
  expect(await editor.exited).toBe(0);
}, 120_000);

test('every kind of breakpoint stops, counts or logs', async () => {
  const editor = editorForTest();
  await editor.open('launch', { program: await compile(STEPS) });
  const tags = { loop: { hitCondition: '%2' }, twice: { logMessage: 'n={n}', condition: 'n > 3' } };
  const [loop, , bad] = await editor.breakAt(STEPS, { ...tags, last: { condition: 'nosuch > 1' } });
  expect([loop.verified, bad]).toMatchObject([
    true,
    { verified: false, message: expect.stringContaining('nosuch') },
  ]);
  await editor.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'fail' }] });
  await editor.ask('setExceptionBreakpoints', { filters: ['throw'] });
  expect(await editor.go('configurationDone')).toMatchObject({ hitBreakpointIds: [loop.id] });
  expect(await editor.value('i')).toBe('1');
  expect((await editor.breakAt(STEPS, tags))[0].id).toBe(loop.id);
  await editor.go('continue');
  expect(await editor.value('i')).toBe('3');

  const { dataId } = await editor.ask('dataBreakpointInfo', { name: 'total' });
  await editor.ask('setDataBreakpoints', { breakpoints: [{ dataId, condition: 'total > 12' }] });
  expect(await editor.go('continue')).toMatchObject({
    reason: 'data breakpoint',
    description: expect.stringMatching(/12 to 20/),
  });
  await editor.ask('setDataBreakpoints', { breakpoints: [] });
  expect(editor.output('console').match(/^n=.*/gm)).toEqual(['n=4']);

  const { reason, frame } = await editor.go('continue');
  expect([reason, frame.name]).toEqual(['function breakpoint', 'fail']);
  const memoryReference = frame.instructionPointerReference;
  const [{ address }] = (
    await editor.ask('disassemble', { memoryReference, instructionOffset: 1, instructionCount: 1 })
  ).instructions;
  await editor.ask('setInstructionBreakpoints', { breakpoints: [{ instructionReference: address }] });
  expect(await editor.go('continue')).toMatchObject({
    reason: 'instruction breakpoint',
    frame: { instructionPointerReference: address },
  });

  expect(await editor.go('continue')).toMatchObject({
    reason: 'exception',
    frame: { presentationHint: 'subtle' },
  });
  expect(await editor.ask('exceptionInfo', { threadId: 1 })).toMatchObject({
    exceptionId: 'std::runtime_error',
    description: 'no',
    breakMode: 'always',
  });
  expect(editor.all('breakpoint').filter(({ reason }: Json) => reason !== 'changed')).toEqual([]);
});

test('a recorded program steps back', async () => {
  const editor = editorForTest();
  await editor.stopAt(STEPS, 'first', { record: true });
  await editor.go('next');
  expect([(await editor.go('next')).frame, await editor.value('doubled')]).toMatchObject([
    at('after-call'),
    '6',
  ]);
  expect((await editor.go('stepBack')).frame).toMatchObject(at('call'));
  expect((await editor.go('reverseContinue')).frame).toMatchObject(at('first'));
});

test("a step passes through the library to the program's own code", async () => {
  const editor = editorForTest();
  await editor.stopAt('dap/greeter.cc', 'call');
  expect((await editor.go('stepIn')).frame.name).toBe('greet');
  const { stackFrames } = await editor.ask('stackTrace', { threadId: 1 });
  expect(stackFrames.map(({ source }: Json) => source.presentationHint).slice(0, 2)).toEqual([
    undefined,
    'deemphasize',
  ]);
  await editor.ask('setBreakpoints', { source: stackFrames[0].source, breakpoints: [] });
  expect((await editor.go('next')).frame).toMatchObject({
    name: 'main',
    line: lineOf('dap/greeter.cc', 'call') + 1,
  });
});

test('the console types into a running program, which can be paused and ended', async () => {
  const editor = editorForTest();
  await editor.open('launch', { program: await compile('dap/greeter.cc') });
  await editor.ask('configurationDone');
  await editor.next('process');
  await editor.value('Zoë', 'repl');
  await expect.poll(() => editor.output('stdout')).toContain('Hello, Zoë\n');
  const [{ id: threadId }] = (await editor.ask('threads')).threads;
  expect((await editor.go('pause', { threadId })).reason).toBe('pause');
  await editor.ask('terminate');
  await editor.next('terminated');
});

test('a crash is an exception, and an endless stack says that it goes on', async () => {
  const editor = editorForTest();
  await editor.open('launch', { program: await compile('behave.c'), args: ['overflow'] });
  expect(await editor.go('configurationDone')).toMatchObject({ reason: 'exception', text: 'SIGSEGV' });
  expect(await editor.ask('exceptionInfo', { threadId: 1 })).toMatchObject({
    exceptionId: 'SIGSEGV',
    breakMode: 'unhandled',
  });
  const { stackFrames, totalFrames } = await editor.ask('stackTrace', { threadId: 1 });
  expect([stackFrames.length, stackFrames.at(-1).presentationHint, totalFrames > 2001]).toEqual([
    2001,
    'label',
    true,
  ]);
});
