import { describe, expect, it } from 'vitest';
import type { Json } from '../../../support/contract.js';
import { sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { plain, plainOf, rootOf, stoppedIn, walk } from '../../../support/walks.js';

const server = await serverForFile({ views: [sourceOf('views.natvis')] });

describe.each(['g++', 'clang++'])('Natvis, on a program from %s', async (compiler) => {
  const session = await stoppedIn(server, 'views.cc', undefined, { compiler, flags: ['-w'] });
  const value = (expression: string, more = {}): Promise<Json> =>
    plainOf(session, expression, { frame: 1, ...more });
  const noted = (expression: string, more = {}): Promise<Json> =>
    rootOf(session, expression, { frame: 1, notes: true, ...more });

  it.each<[string, Json]>([
    ['vec', [1, 2, 3]],
    ['none', []],
    ['nested', [[1, 2, 3], []]],
    ['word', 'hello'],
    ['ring', [10, 20, 30]],
    ['list', ['7', '8']],
    ['emptyList', []],
    ['roundChain', [1, 2, 3]],
    [
      'tree',
      [
        ['ash', 1],
        ['elm', 2],
        ['oak', 3],
      ],
    ],
    [
      'table',
      [
        [6, 0.5],
        [7, 1.5],
      ],
    ],
    ['text', 'héllo'],
    ['handle', { '*': { 'lib::Shape': {}, radius: 3 } }],
    ['nothing', '0x0'],
    ['box', [4, 5]],
    ['bits', { tag: 256, content: '9' }],
    ['stack', [1, 2, 3]],
    ['sealed', { 'lib::Point': { x: 1, y: Math.fround(0.1) }, z: 3 }],
    [
      'grid',
      {
        byRows: [
          [1, 2, 3],
          [4, 5, 6],
        ],
        byColumns: [
          [1, 3, 5],
          [2, 4, 6],
        ],
        flat: [1, 2, 3, 4, 5, 6],
        shape: '0x00000002 by 3',
      },
    ],
    [
      'named',
      {
        doubled: 6,
        far: { error: 'Cannot access memory at address 0x28' },
        '[ash]': 1,
        '[elm]': 2,
        '[oak]': 3,
      },
    ],
  ])('shows %s', async (expression, expected) => {
    expect(await value(expression)).toEqual(expected);
  });

  it('gives display strings as notes, only when asked', async () => {
    const notes = [];
    for (const name of ['vec', 'none', 'nested', 'point', 'handle', 'sealed'])
      notes.push((await noted(name)).note);
    expect(notes).toEqual([
      '{ size=3, front=1 }',
      'empty',
      '{ size=2, front={ size=3, front=1 } }',
      '(1, 0.1)',
      '2 owners',
      undefined,
    ]);
    expect((await noted('bits')).children[0].note).toBe('0x00000100');
    expect(await noted('vec', { notes: false })).not.toHaveProperty('note');
  });

  it('keeps the kinds and the declared types', async () => {
    expect(await noted('tree')).toMatchObject({ kind: 'map', value: '3', type: 'lib::Tree' });
    expect(await noted('box')).toMatchObject({ kind: 'array', type: expect.stringMatching(/^lib::Box</) });
    expect(Object.keys(await value('vec', { raw: true }))).toEqual(['first', 'last']);
  });

  it('packs numbers, and pages through a list that must be counted', async () => {
    for (const [name, numbers] of [
      ['vec', [1, 2, 3]],
      ['ring', [10, 20, 30]],
      ['box', [4, 5]],
      ['roundChain', [1, 2, 3]],
    ] as const) {
      expect(await noted(name, { pack: true })).toMatchObject({ name, value: numbers, children: [] });
    }
    for (const offset of [4000, 1024, 4998]) {
      const page = await noted('longChain', { offset, maxChildren: 2 });
      expect([page.value, plain(page)]).toEqual(['5000', [offset, offset + 1]]);
    }
  });

  it('shows a damaged list up to the break', async () => {
    expect(await value('lassoChain')).toEqual([1, 2, 3, 4, 5, { error: expect.stringMatching(/loop/) }]);
    expect(await value('brokenChain')).toEqual([1, 2, { error: 'Cannot access memory at address 0x8' }]);
    expect(await value('tooShort')).toEqual([4998, 4999, { error: expect.stringMatching(/ends before/) }]);
  });

  it.each([
    ['backwards', 'first', /its length is -3/],
    ['wild', 'first', /cannot be read/],
    ['wildChain', 'head', /Cannot access memory/],
    ['knotted', 'root', /loop/],
    ['idle', 'mode', /does not end/],
    ['*(lib::Text *)&none', 'units', /it has no buffer/],
  ])('shows the fields of %s, with a note', async (expression, field, reason) => {
    const { kind, children, note } = await noted(expression);
    expect([kind, children[0].name]).toEqual(['struct', field]);
    expect(note).toMatch(/^The view in views.natvis, line \d+, failed/);
    expect(note).toMatch(reason);
  });

  it('ends lists and views that have no end', async () => {
    const request = {
      expressions: ['endless', 'echo', 'vec'],
      frame: 1,
      maxChildren: 3,
      notes: true,
      timeoutMs: 10_000,
    };
    const { roots, detail } = await walk(session, request);
    expect(roots.map(plain)).toEqual([[0, 1, 2], { other: expect.any(String) }, [1, 2, 3]]);
    expect(detail).not.toMatch(/timeoutMs/);
  });

  it('assigns to elements, and not to what is computed', async () => {
    const assign = (expression: string, path: number[]): Promise<Json> =>
      session.put('/variables', { expression, frame: 1, path, value: '42' });
    await Promise.all([assign('ring', [2]), assign('tree', [1, 1]), assign('box', [0])]);
    expect([await value('ring.slots[0]'), await value('elm.value'), await value('box')]).toEqual([
      42,
      42,
      [42, 5],
    ]);
    await expect(assign('named', [0])).rejects.toMatchObject({ code: 'bad_value' });
  });
});
