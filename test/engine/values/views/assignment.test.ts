import { expect, test } from 'vitest';
import { run } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { plainOf, stoppedIn } from '../../../support/walks.js';

const server = await serverForFile();
const glib = (await run('pkg-config', ['--cflags', '--libs', 'glib-2.0'])).stdout.trim().split(' ');
const build = { compiler: 'clang++', flags: ['-stdlib=libc++', ...glib] };
const session = await stoppedIn(server, 'assigned.cc', 'ready', build);

await session.put('/views/own', {
  text: `<AutoVisualizer>
    <Type Name="Buffer"><StringView v:Capacity="room - 1" v:Resize="used = $length">data,[used]</StringView></Type>
    <Type Name="Misspelt"><StringView v:Capacity="room - 1" v:Resize="usd = $length">data,[used]</StringView></Type>
    <Type Name="Added"><StringView v:Capacity="room - 1" v:Resize="used += $length">data,[used]</StringView></Type>
    <Type Name="Mask"><Expand>
      <ArrayItems v:Bits="true"><Size>count</Size><ValuePointer>words</ValuePointer></ArrayItems>
    </Expand></Type>
  </AutoVisualizer>`,
});

const assign = (expression: string, path: number[], value: string) =>
  session.put('/variables', { expression, path, value });

test.each([
  ['small', [], '"far too long for its own buffer"', /room for 22 characters, not 31/],
  ['boostSmall', [], '"twenty-three characters"', /room for 22/],
  ['small', [], '5', /string literal/],
  ['wide', [], '"narrow"', /4-byte characters/],
  ['view', [], '"x"', /does not say that it owns/],
  ['owner', [], '0', /smart pointer/],
  ['buffer', [], '"12345678"', /room for 7/],
  ['misspelt', [], '"x"', /resize it.*usd/],
  ['added', [], '"x"', /must assign to an integer/],
])('%s at %j refuses %s and stays as it was', async (expression, path, value, detail) => {
  const before = await plainOf(session, expression);
  await expect(assign(expression, path, value)).rejects.toMatchObject({
    code: 'bad_value',
    detail: expect.stringMatching(detail),
  });
  expect(await plainOf(session, expression)).toEqual(before);
});

test('bits are counted from the least significant of the first word', async () => {
  const bits: boolean[] = await plainOf(session, 'mask');
  expect(bits.flatMap((bit, position) => (bit ? position : []))).toEqual([0, 2, 17]);
  expect(bits).toHaveLength(20);
  expect([await plainOf(session, 'mask[1]'), await plainOf(session, 'mask[17]')]).toEqual([false, true]);
});

test("another view's [] does not take a word for a bit", async () => {
  const text =
    '<AutoVisualizer><Type Name="Masked"><Expand><Item Name="bit">mask[1]</Item></Expand></Type></AutoVisualizer>';
  await session.put('/views/indexing', { text });
  expect(Object.keys(await plainOf(session, 'masked'))).toEqual(['mask']);
});

test('text and bits are assigned through their views, and the program sees them', async () => {
  const assignments: [expression: string, path: number[], value: string, shown: unknown][] = [
    ['small', [], '"twenty-two characters."', 'twenty-two characters.'],
    ['large', [], '"cut"', 'cut'],
    ['emptied', [], '""', ''],
    ['wide', [], 'L"世界"', '世界'],
    ['names', [1], '"ash"', 'ash'],
    ['path', [], '"/tmp"', '/tmp'],
    ['boostSmall', [], '"twenty-two characters."', 'twenty-two characters.'],
    ['boostLarge', [], '"cut"', 'cut'],
    ['*grown', [], '"yew"', 'yew'],
    ['buffer', [], '"1234567"', '1234567'],
    ['flags', [69], 'true', true],
    ['flags[0]', [], 'false', false],
    ['bitset', [64], '1', true],
    ['mask', [19], 'true', true],
    ['owner', [0], '8', 8],
  ];
  for (const [expression, path, value, shown] of assignments)
    expect(await assign(expression, path, value), expression).toMatchObject({ value: shown });
  expect(await session.exec('continue')).toMatchObject({ exitCode: 0 });
});
