import { describe, expect, test } from 'vitest';
import { serverForFile } from '../../../../support/server.js';
import { plainOf, rootOf, stoppedIn } from '../../../../support/walks.js';

const server = await serverForFile();
const range = (from: number, count: number) => Array.from({ length: count }, (_, index) => from + index);
const to = (target: unknown) => ({ '*': target });
const damaged = to({ error: expect.stringContaining('Not constructed') });

describe.each(['/usr/bin/rustc', 'rustc'])('built by %s', async (compiler) => {
  const session = await stoppedIn(server, 'walker/library.rs', 'end', { compiler });

  // None of this may depend on the toolchain's printers.
  await session.post('/console', { command: 'python gdb.current_progspace().pretty_printers.clear()' });

  test.each<[string, unknown]>([
    ['c_text', 'hi'],
    ['c_string', 'owned'],
    ['c_empty', ''],
    ['c_long', 'x'.repeat(4096)],
    ['c_boxed', 'hi'],
    ['c_counted', 'hi'],
    ['packet', to({ id: 1, body: [7, 8, 9] })],
    ['hollow', to({ id: 2, body: [] })],
    [
      'points',
      to({
        id: 3,
        body: [
          { x: 1, y: 2 },
          { x: 3, y: 4 },
        ],
      }),
    ],
    ['nested', to({ id: 4, body: { id: 5, body: [6, 7] } })],
    ['shared_packet', to({ id: 6, body: [1, 2] })],
    ['frame', to({ kind: '5', flag: 1, data: [2, 3] })],
    ['shapes', [to({ radius: 1.5 }), to({ side: 2 })]],
    ['borrowed', [to({ Some: { __0: 'text' } }), to(['None', expect.any(String)])]],
    ['counted', to({ side: 3 })],
    ['weak', to({ side: 3 })],
    ['atomic', to({ radius: 4 })],
    ['celled', to({ borrow: expect.anything(), value: { value: { side: 5 } } })],
    ['locked_shape', to({ poisoned: false, data: { side: 8 } })],
    ['closure', to({ captured: 6 })],
    ['mutex', { poisoned: false, data: [1, 2] }],
    ['rw_lock', { poisoned: false, data: 'read' }],
    ['no_data', { poisoned: false, data: {} }],
    ['roomy_lock', { poisoned: false, data: new Array(2000).fill(7) }],
    ['released', { poisoned: false, data: 2 }],
    ['written', { poisoned: false, data: 4 }],
    ['poisoned', { poisoned: true, data: 7 }],
    ['poisoned_rw', { poisoned: true, data: 8 }],
    ['junk_mutex', damaged],
    ['junk_rw_lock', damaged],
    ['singles', [{ Only: { __0: 1 } }, { Only: { __0: 2 } }]],
    ['no_links', []],
    ['links', ['a', 'b']],
    ['many_links', range(0, 2000)],
    ['cut', range(2001, 998)],
    ['no_map', []],
    [
      'map',
      [
        [1, 'a'],
        [2, 'b'],
      ],
    ],
    ['large', range(0, 5000).map((n) => [n, `${2 * n}`])],
    ['erased', range(0, 300).map((n) => 3 * n)],
    ['emptied', []],
    ['units', [[1, {}]]],
    ['unbuilt', { __0: damaged, __1: damaged, __2: damaged, __3: damaged }],
  ])('%s', async (expression, expected) => {
    expect(await plainOf(session, expression, { maxChildren: 5000 })).toEqual(expected);
  });

  test.each([
    ['counted', '2 strong, 1 weak'],
    ['number', '3 strong, 1 weak'],
    ['c_counted', '1 strong, 0 weak'],
    ['held', 'locked'],
    ['rw_lock', 'locked by 1 reader'],
    ['crowded', 'locked by 2 readers'],
    ['written', 'locked for writing'],
    ['mutex', undefined],
    ['released', undefined],
    ['was_written', undefined],
    ['poisoned', undefined],
    ['*junk_mutex', undefined],
    ['*junk_rw_lock', undefined],
  ])('the note on %s', async (expression, note) => {
    expect((await rootOf(session, expression, { notes: true })).note).toBe(note);
  });

  test('a B-tree is paged, packed and assigned to', async () => {
    await session.put('/variables', { expression: 'large', path: [4999, 1], value: '1' });
    expect(await plainOf(session, 'large', { offset: 4998 })).toEqual([
      [4998, '9996'],
      [4999, '1'],
    ]);
    expect(await plainOf(session, 'erased', { pack: true, offset: 298 })).toEqual([894, 897]);
  });

  test('the data of a lock is assigned to', async () => {
    await session.put('/variables', { expression: 'was_written', path: [1], value: '9' });
    expect(await plainOf(session, 'was_written')).toEqual({ poisoned: false, data: 9 });
  });

  test("a trait object's node has its concrete type", async () => {
    expect((await rootOf(session, 'shapes', { path: [1, 0] })).type).toBe('library::Square');
  });
});
