import { describe, expect, it, onTestFinished } from 'vitest';
import type { Json } from '../../../support/contract.js';
import { compile, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { plainOf, rootOf, runTo, stoppedIn } from '../../../support/walks.js';

const server = await serverForFile({ views: [sourceOf('foreign.natvis')] });
const neighbour = await compile('foreign-neighbour.c', ['-shared', '-fPIC']);
const flags = ['-w', '-Wl,--no-as-needed', neighbour];
const OWNER = { first: 4, size: 2, room: 14, only: 6, shared: 7, both: [8, 9], counter: 10 };

describe.each(['g++', 'clang++'])('a file written for Visual Studio, with %s', async (compiler) => {
  const session = await stoppedIn(server, 'foreign.cc', undefined, { compiler, flags });
  // GDB looks for names from the selected frame, whose own typedefs must not count.
  await session.post('/console', { command: 'frame 1' });
  const value = (expression: string): Promise<Json> => plainOf(session, expression, { frame: 1 });
  const noted = (expression: string): Promise<Json> => rootOf(session, expression, { frame: 1, notes: true });

  async function put(entries: string): Promise<void> {
    const text = `<AutoVisualizer>${entries}</AutoVisualizer>`;
    expect((await session.put('/views/more', { text })).warnings).toEqual([]);
    onTestFinished(() => session.delete('/views/more'));
  }

  it.each([
    ['buffer', 'value_type', "the program's typedef"],
    ['slots', 'Entry', "another library's typedef"],
    ['fixed', 'N', "the program's constant"],
    ['strided', 'Stride', "another library's constant"],
    ['paged', 'Page', "the function's typedef"],
    ['unset', 'limit', 'a global variable'],
    ['letter', 'traits::length', 'an inherited member'],
    ['pair', 'second_base::length', "another base's member"],
  ])('shows the fields of %s, and does not take its lost %s for %s', async (expression, name) => {
    const { kind, note } = await noted(expression);
    expect(kind).toBe('struct');
    expect(note).toMatch(new RegExp(`does not fit: .*"${name}".*-fno-eliminate-unused-debug-types`));
  });

  it('still finds the global names that an entry means', async () => {
    expect(await value('flags')).toEqual({ isGreen: true, payload: { right: 8 } });
    expect((await noted('fixed')).note).toMatch('write "::N"');
    await put(
      '<Type Name="lib::Fixed&lt;*>"><Expand><Item Name="n">::N + (::value_type)0.5</Item></Expand></Type>',
    );
    expect(await value('fixed')).toEqual({ n: 4.5 });
  });

  it('takes lost names from another file that states them', async () => {
    await put(`
      <Type Name="lib::Buffer&lt;*>"><v:Typedef Name="value_type" Type="$T1"/></Type>
      <Type Name="lib::Fixed&lt;*>"><v:Constant Name="N">sizeof items / sizeof($T1) / 2</v:Constant></Type>
      <Type Name="lib::Letter&lt;*>"><v:Typedef Name="traits" Type="lib::Blank"/></Type>
      <Type Name="lib::Blank"><v:Constant Name="length">1</v:Constant></Type>
      <Type Name="lib::Strided&lt;*>"><v:Constant Name="Stride">items[1]</v:Constant></Type>
      <Type Name="lib::Slots&lt;*>"><v:Typedef Name="Entry" Type="Entry *"/></Type>`);
    expect([await value('buffer'), await value('fixed'), await value('letter')]).toEqual([
      [1, 2, 3],
      [1, 2],
      { length: 1 },
    ]);
    expect((await noted('strided')).note).toMatch(/Stride is not a constant/);
    expect((await noted('slots')).note).toMatch(/no type "Entry"/);
  });

  it('gives up on typedefs that lead to each other in every order', async () => {
    const typedefs = '<v:Typedef Name="value_type" Type="value_type *"/>'.repeat(20);
    await put(`<Type Name="lib::Buffer&lt;*>">${typedefs}</Type>`);
    expect((await noted('buffer')).note).toMatch(/does not fit/);
  });

  it('finds a member through a lost typedef that can only name the one base', async () => {
    expect(await value('word')).toEqual({ length: 4 });
  });

  it('finds names without their inline namespace', async () => {
    expect(await value('tagged')).toEqual({ whole: 5 });
  });

  it('does not leave out an item in brackets where there is no list beside it', async () => {
    expect(await value('keys')).toEqual({ first: 1, spare: 2 });
  });

  it('shows the display string of a value that expands to nothing', async () => {
    await put(`<Type Name="lib::Cell">
      <DisplayString>{value}</DisplayString>
      <Expand><ExpandedItem Condition="value > 5">value</ExpandedItem></Expand>
    </Type>`);
    expect(await value('cell')).toBe('5');
  });

  it('does not take a member type for a template argument of the same name', async () => {
    expect(await value('pack')).toEqual({ first: { right: 8 }, names: 'Item $T2' });
  });

  it('matches an enumerator with its number, either way round', async () => {
    expect([await value('big'), await value('little')]).toEqual([
      { value: 0x102 },
      { value: 0x201, order: 1 },
    ]);
    await put('<Type Name="lib::Wire&lt;lib::Little>"><Expand><Item Name="named">1</Item></Expand></Type>');
    expect([await value('big'), await value('little')]).toEqual([{ value: 0x102 }, { named: 1 }]);
  });

  it('reads the bits of a variable or parameter as another type', async () => {
    expect(await value('real')).toEqual({ negated: 2, bits: 0xbfc00000 | 0, doubled: -3 });
  });

  it("knows the members of Microsoft's standard library", async () => {
    expect(await value('owner')).toMatchObject(compiler === 'g++' ? { ...OWNER, letters: 3 } : OWNER);
  });

  it("takes a method from the entry whose enumerator is the type's own", async () => {
    await put(`<Type Name="lib::Wire&lt;lib::Little>"><Intrinsic Name="tag" Expression="10"/></Type>
      <Type Name="lib::Wire&lt;lib::Big>"><Intrinsic Name="tag" Expression="20"/></Type>`);
    expect([await value('little.tag()'), await value('big.tag()')]).toEqual([10, 20]);
  });

  it('shows the number of an enumerator whose enum has no name', async () => {
    expect((await noted('flags')).note).toBe('5 flags');
  });

  it('follows a chain of display strings to its end, unless it has none', async () => {
    expect([(await noted('row')).note, (await noted('noRow')).note]).toEqual([
      '(1, 2, 3, 4, 5, and 1 more)',
      '()',
    ]);
    await put(`<Type Name="lib::Row">
      <DisplayString IncludeView="again">{size}{*this,view(again)}</DisplayString>
      <DisplayString>{*this,view(again)}</DisplayString>
    </Type>`);
    expect((await noted('row')).note).toMatch(/^6+…$/);
  });

  it('gives no display string where the condition of an earlier one is unknown', async () => {
    const { kind, note } = await noted('choice');
    expect([kind, note]).toEqual(['array', undefined]);
  });
});

it('shows them once GCC has the flag that the note names', async () => {
  const session = await server.session();
  await runTo(session, 'foreign.cc', undefined, { flags: [...flags, '-fno-eliminate-unused-debug-types'] });
  const values = [];
  for (const name of ['buffer', 'slots', 'fixed', 'strided', 'paged'])
    values.push(await plainOf(session, name, { frame: 1 }));
  expect(values).toEqual([[1, 2, 3], { first: 1 }, [1, 2], { second: 2 }, [1, 2, 3]]);
});

it("knows the members of Microsoft's standard library in libc++ too", async () => {
  const session = await server.session();
  await runTo(session, 'foreign.cc', undefined, {
    compiler: 'clang++',
    flags: ['-w', '-stdlib=libc++', '-fstandalone-debug'],
  });
  expect(await plainOf(session, 'owner', { frame: 1 })).toEqual({ ...OWNER, letters: 3 });
});
