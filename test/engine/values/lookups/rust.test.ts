import { expect, test } from 'vitest';
import type { Json } from '../../../support/contract.js';
import { compile } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { plain, stoppedIn, walk } from '../../../support/walks.js';

const server = await serverForFile();
const live = await stoppedIn(server, 'lookups.rs', 'look');

const ANSWERS: [string, Json][] = [
  ['rc.x', 1],
  ['(*rc).y + arc.x + boxed.x + nested.y + sided.x', 27],
  ['cursor.ptr', 11],
  ['rc.ptr', { pointer: expect.stringMatching(/^0x/) }],
  ['shared.borrow()[1] + cell.get()', 27],
  ['!v.is_empty() && none.is_empty()', true],
  ['r.len() + rr.len() + slice.len() + array.len() + counted.len() + counted_text.len()', '17'],
  ['rr[1] + counted[i] + slice[1] + first', 80],
  ['v[three as usize - 1]', 30],
  ['v[0] & 3 == 2', true],
  ['!v[0]', -11],
  ['queue[1] == 0.1', true],
  ['(queue[0] * 1_000.0) as u8', 255],
  ['s == "elm" && s == same && borrowed == borrowed_same && *counted_text == "elm" && word != "elm"', true],
  ['s.as_str().starts_with("el") && s.contains(\'m\') && t.2 == "\\u{e9}"', true],
  ['t.0 + t.1.1[0]', 4],
  ['m["k"] + m[&s] + m[borrowed]', 121],
  ['m.contains_key("elm") && !m.contains_key(word) && set.contains(&-1) && v.contains(&20)', true],
  ['by_number[&3]', 'three'],
  ['by_number[&three] < by_number[&4u64]', false],
  ["by_reference[&20] == 'é'", true],
  ['by_key[&right] * 10 + by_key[&neither]', 23],
  ['by_key.contains_key(&absent)', false],
  ['o.is_some() && no.is_none() && result.is_err() && !result.is_ok()', true],
  ['no.is_some() && no.unwrap() > 1', false],
  ['o.unwrap() + link.unwrap().x + text_or_none.unwrap().len() as i32', 23],
  ['shapes[0].radius + shapes[1].0 + o.0 == 40', true],
  ['orders[0].lots[1] as i64 * orders[0].price', '-8'],
];

test('what a Rust programmer types needs no call, live and on a core', async () => {
  const core = await server.session();
  const { path } = await live.post('/core', {});
  await core.put('/target', { kind: 'core', program: await compile('lookups.rs'), core: path });
  for (const session of [live, core]) {
    const { roots } = await walk(session, { expressions: ANSWERS.map(([text]) => text) });
    expect(roots.map((root) => [root.name, plain(root)])).toEqual(ANSWERS);
  }
  expect(await core.post('/evaluate', { expression: 'r.len()' })).toEqual({ value: '3', type: 'usize' });
});

test.each([
  ['no.unwrap()', 'It is None.'],
  ['array[v.len()]', 'There is no element 3'],
  ['m["fir"]', 'There is no key "fir".'],
])('%s has no value', async (expression, reason) => {
  await expect(live.evaluate(expression)).rejects.toMatchObject({ detail: expect.stringContaining(reason) });
});

test.each(['rc.z == 1', 'i > 0 && orders[0].prise > 1', 'orders[0].at.z > 1', 's == "elm" && nowhere > 0'])(
  'the condition %s is refused when set',
  async (condition) => {
    await expect(live.breakAt('lookups.rs', 'tree', { condition })).rejects.toMatchObject({
      code: 'bad_expression',
    });
  },
);

test('a condition stops where it holds', async () => {
  const condition = 'tree == "elm" && m.contains_key(tree) && rc.x == 1 && shapes[0].radius == 17';
  await live.breakAt('lookups.rs', 'tree', { condition });
  await live.exec('continue');
  expect(await live.evaluate('turn')).toBe('1');
  expect((await live.exec('continue')).state).toBe('exited');
});
