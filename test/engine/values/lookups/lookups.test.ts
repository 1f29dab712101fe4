import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Agent } from '../../../../src/engine/modules/gdbengine/gdb/agent.js';
import type { Json } from '../../../support/contract.js';
import { compile, lineOf, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { plain, plainOf, runTo, stoppedIn, walk } from '../../../support/walks.js';

const server = await serverForFile();
const WITH_MACROS = ['-g3'];
const live = await stoppedIn(server, 'lookups.cc', undefined, { flags: WITH_MACROS });

const ANSWERS: [string, Json][] = [
  ['byNumber[6]', 60],
  ['hashed[6]', 60],
  ['byName["elm"]', 60],
  ['byName["é"]', 1],
  ['byName[name] + byName[buffer] + byName[trees[1]]', 180],
  ['byColour[Colour::Green][1].y', 4],
  ['byColour.at(Colour::Green).back()', { x: 3, y: 4 }],
  ['byPair[key]', 0.5],
  ['list[1]', 5],
  ['flags[1]', true],
  ['chain[list[0] - 3] * 2', 5],
  ['list.size() + byName.size() + chain.size()', '6'],
  ['none.empty() && !list.empty()', true],
  ['!none.empty() && none[0] > 1', false],
  ['byNumber.count(8) ? byNumber[8] : -1', -1],
  ['bag.count(5)', '2'],
  ['bag.contains(6)', false],
  ['shared->x + (*again).y', 17],
  ['shared.use_count() * 10 + weak.use_count()', '22'],
  ['shared.get()->y', 9],
  ['shared == again && shared != nullptr && !empty', true],
  ['empty ? empty->x : 0', 0],
  ['some && !nothing && some.has_value()', true],
  ['some->x + some.value().y', 11],
  ['counter + 1', 4],
  ['name == "elm" && name != "el" && name < "elms" && "elm" == trees[1] && name == trees[1]', true],
  ['buffer == "elm" && missing != "elm"', true],
  ['wide == L"wïde" && wide.size() == 4', true],
  ['name[1]', 108],
  ['trees[2].size()', '3'],
  ['strcmp(buffer, "elm") == 0 && strlen(name.c_str()) == 3 && strncmp(buffer, "el", 2) == 0', true],
  ['orders[1].at->y + orders[1].lots.front()', 9],
  ['$_strlen("ab") + byNumber[7]', '72'],
  ['list[0]@2', [4, 5]],
  ['list[SUM * 2 - 1]', 5],
  ['list.size() * SUM', '1'],
  ['LAST(list) + shared->across', 13],
  ['COUNT', '2'],
  ['COUNT * EARLY', '3'],
  ['list[step - 1]', 5],
  ['empty == NULL', true],
  ['(false ? chain[0] : 1) / 2', 0.5],
  ['(point.x < 2) + (point.y > 1)', 2],
  ['0 && byName["fir"]', false],
  ['bytes.count(-1)', '1'],
  ['derived->id * 100 + (*derived).id * 10 + derived->extra', 113],
  ['(bool)some + (long)counter', '4'],
  ["name.back() == 'm' && name.starts_with(\"el\") && !name.contains('x')", true],
];

async function answersIn(session: typeof live, more = {}): Promise<[string, Json][]> {
  const { roots } = await walk(session, { expressions: ANSWERS.map(([text]) => text), frame: 1, ...more });
  return roots.map((root) => [root.name, plain(root)]);
}

describe('lookups', () => {
  it('need no call', async () => {
    expect(await answersIn(live)).toEqual(ANSWERS);
  });

  it('work on a core file, and with the debug containers', async () => {
    const [debug, core] = [await server.session(), await server.session()];
    const flags = [...WITH_MACROS, '-D_GLIBCXX_DEBUG'];
    await runTo(debug, 'lookups.cc', undefined, { flags });
    const { path } = await debug.post('/core', {});
    await core.put('/target', { kind: 'core', program: await compile('lookups.cc', flags), core: path });
    expect(await answersIn(core)).toEqual(ANSWERS);
    expect(await core.evaluate('byName["elm"] + list[1]', { frame: 1 })).toBe('65');
  });

  it('find the element in a raw walk too', async () => {
    expect(await plainOf(live, 'byColour[Colour::Green][0]', { frame: 1, raw: true })).toEqual({
      x: 1,
      y: 2,
    });
  });

  it.each([
    ['byNumber[8]', 'There is no key 8.'],
    ['byName["fir"]', 'There is no key "fir".'],
    ['chain[2]', 'There is no element 2: the length is 2.'],
    ['name[3] + 1', 'There is no character 3'],
    ['nothing.value()', 'The optional is empty.'],
    ['byNumber["six"]', 'The keys are of type'],
    ['flags[0] = true', 'has no address'],
    ['twice(step) && list[0]', 'names itself'],
  ])(
    'say why %s has no value, and insert nothing even where calls are allowed',
    async (expression, reason) => {
      const refused = { code: 'bad_expression', detail: expect.stringContaining(reason) };
      await expect(walk(live, { expression, frame: 1, allowCalls: true })).rejects.toMatchObject(refused);
      await expect(live.evaluate(expression, { frame: 1 })).rejects.toMatchObject(refused);
      expect(await live.evaluate('byNumber.size()', { frame: 1 })).toBe('2');
    },
  );

  it('move an iterator only if its elements lie in a row', async () => {
    expect(await plainOf(live, '*(inList + 1) + inList[1] + *inQueue', { frame: 1 })).toBe(10);
    for (const expression of ['*(inQueue + 1)', 'inQueue[1]'])
      await expect(walk(live, { expression, frame: 1 })).rejects.toMatchObject({ code: 'bad_expression' });
  });

  it('are quick in a long chain of ?:', async () => {
    const chain = Array.from({ length: 40 }, (_, index) => `list[0] == ${index + 5} ? list[${index}] : `);
    expect(await plainOf(live, `${chain.join('')}7`, { frame: 1, timeoutMs: 5000 })).toBe(7);
  });

  it('wait for the calls and assignments that come before them', async () => {
    const evaluate = (text: string): Promise<string> => live.evaluate(text, { frame: 1 });
    expect(await evaluate('drop(spare) && spare.size() == 3')).toBe('true');
    expect(await evaluate('drop(spare), spare.back()')).toBe('2');
    expect(await evaluate('turn = 1, list[turn]')).toBe('5');
    expect(await evaluate('twice(0) ? list[9] : list[0]')).toBe('4');
    expect(await evaluate('sizeof(drop(spare) && list[0]) + spare.size()')).toBe('3');
  });

  it.each(['turn + 1', 'point.x > 0 && -buffer[turn] < 3', '(long)*&point.across * 2', 'name'])(
    'cost %s, which has none, no further question',
    async (expression) => {
      await walk(live, { expression, frame: 1 });
      const ask = vi.spyOn(Agent.prototype, 'ask');
      onTestFinished(() => ask.mockRestore());
      await walk(live, { expression, frame: 1 });
      await live.evaluate(expression, { frame: 1 });
      expect(ask.mock.calls.map(([operation]) => operation)).toEqual(['plain_roots', 'evaluate_plain']);
    },
  );

  it('mix with calls and assignments', async () => {
    const evaluate = (text: string): Promise<string> => live.evaluate(text, { frame: 1 });
    expect(await evaluate('twice(hashed[6]) + 1')).toBe('121');
    expect(await evaluate('hashed.count(1) && twice(hashed[1])')).toBe('false');
    expect(await evaluate('twice(list[0]) + step')).toBe('10');
    expect(await evaluate('trees[0]')).toBe('"ash"');
    expect(await evaluate('hashed[6] += 2')).toBe('62');
    await live.put('/variables', { expression: 'hashed[6]', frame: 1, value: 'byNumber[6]' });
    expect(await evaluate('hashed[6]')).toBe('60');
    const { status } = await live.request('PUT', '/variables', {
      expression: 'hashed.size()',
      frame: 1,
      value: '1',
    });
    expect(status).toBe(422);
  });

  it.each([
    ['price < 0 && owner == "kim"', ['orders[0]']],
    ['lots.size() > 0 && lots[0] > 8', ['orders[2]']],
    ['at && at->y == 2', ['orders[1]']],
  ])('pick the values where %s', async (where, labels) => {
    const { items } = await live.post('/searches', { expression: 'orders', frame: 1, type: 'Order', where });
    expect(items.map(({ label }: Json) => label)).toEqual(labels);
  });
});

describe('conditions', () => {
  const at = { file: sourceOf('lookups.cc'), line: lineOf('lookups.cc', 'tree') };

  it('stop, count and log by lookups', async () => {
    const session = await server.session();
    const socket = await session.connect();
    await session.launch('lookups.cc', {}, WITH_MACROS);
    const conditions = [
      'tree == "elm"',
      'strcmp(text, "elm") == 0',
      'byName.count(tree) && twice(byName[tree]) == 120',
      'twice(turn) == 2 && tree == "elm"',
      'turn == COUNT - point.across',
      'turn * 4 == list.size() * LATE + 1',
    ];
    for (const condition of conditions) await session.post('/breakpoints', { ...at, condition });
    await session.post('/breakpoints', {
      ...at,
      condition: 'tree != "elm"',
      log: '{trees[turn]} {byNumber[6] + turn}',
    });
    await session.exec('run');
    expect(await session.evaluate('turn')).toBe('1');
    expect((await session.exec('continue')).state).toBe('exited');
    const { items } = await session.get('/breakpoints');
    expect(items.map(({ condition, hits }: Json) => [condition, hits])).toEqual([
      ...conditions.map((one) => [one, 1]),
      ['tree != "elm"', 2],
    ]);
    await socket.next('breakpoint.log', ({ hit }) => hit === 2);
    expect(socket.all('breakpoint.log').map(({ text }) => text)).toEqual(['"ash" 60', '"oak" 62']);
  });

  it('stop with the reason where a lookup fails', async () => {
    const session = await server.session();
    await session.launch('lookups.cc', {}, WITH_MACROS);
    await session.post('/breakpoints', { ...at, condition: 'byName[tree] > 0' });
    expect(JSON.stringify(await session.exec('run'))).toMatch(/There is no key \W+ash/);
  });

  it.each([
    'point.z == 1',
    'turn > 0 && twice(point.z)',
    'nowhere.size() > 1',
    'tree == "elm" && nowhere > 1',
    'tree == "elm" && point.z',
    'orders[0].prise > 1',
    'turn > 0 && orders[turn].at->z',
    '(*shared).z || 1',
    'byColour[Colour::Green].back().z',
    'some->z',
    '(long)(size_t)turn == orders[0].prise',
    'list.size() > EARLY',
  ])('are refused when set: %s', async (condition) => {
    await expect(live.post('/breakpoints', { ...at, condition })).rejects.toMatchObject({
      code: 'bad_expression',
    });
  });

  it.each(['derived->extra > 1', 'orders[1].at->across > 1'])(
    'are taken where they may hold: %s',
    async (condition) => {
      expect(await live.post('/breakpoints', { ...at, condition })).toMatchObject({ condition });
    },
  );
});
