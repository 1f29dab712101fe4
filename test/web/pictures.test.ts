/** What the graph, the plot and the tree make of real walks. */
import { expect, test } from 'vitest';
import { nodeFromJson, type WalkNode, type WalkSpec } from '../../src/client/index.js';
import { type Diagram, diagramOf, type Port } from '../../src/web/graph/diagram.js';
import { layOut } from '../../src/web/graph/layout.js';
import { numbersOf } from '../../src/web/image/numbers.js';
import { geometryOf, survey } from '../../src/web/image/pixels.js';
import { seriesOf } from '../../src/web/plot/series.js';
import { csvOf, recordsOf, shapeOf } from '../../src/web/table/records.js';
import { flatten, type Row, RowBuilder } from '../../src/web/variables/rows.js';
import { compile, lineOf } from '../support/programs.js';
import { serverForFile } from '../support/server.js';

const SHAPES = 'web/shapes.cc';
const session = await (await serverForFile()).lastingSession();
await session.put('/target', { kind: 'launch', program: await compile(SHAPES) });
await session.post('/breakpoints', { file: 'shapes.cc', line: lineOf(SHAPES, 'drawn') });
await session.exec('run');

async function walk(request: WalkSpec): Promise<WalkNode[]> {
  return (await session.post('/variables', { followPointers: true, ...request })).nodes.map(nodeFromJson);
}

async function draw(...expressions: string[]): Promise<Diagram> {
  return diagramOf(await walk({ expressions, order: 'level' }), 10);
}

function arrowsOf({ boxes, arrows }: Diagram): string[] {
  const name = ({ box, field }: Port) => {
    const { title, fields } = boxes.find(({ id }) => id === box)!;
    return [title.split(':')[0], fields[field]?.name].filter(Boolean).join('.');
  };
  return arrows.map(({ from, to }) => `${name(from)} → ${name(to)}`);
}

test('variables that point to each other are each drawn once', async () => {
  const diagram = await draw('a', 'b', 'c');
  expect(diagram.boxes).toHaveLength(3);
  expect(arrowsOf(diagram)).toEqual(['a.after → b', 'b.before → a', 'b.after → c', 'c.before → b']);
});

test('a pointer into its own object ends at the object or at the field', async () => {
  expect(arrowsOf(await draw('knot'))).toEqual(['knot.self → knot', 'knot.counter → knot.count']);
});

test('shared owners meet at one box of the dynamic type', async () => {
  const diagram = await draw('flock', 'pet');
  expect(diagram.boxes).toHaveLength(4);
  expect(arrowsOf(diagram)).toEqual([
    'flock.[0] → Bird',
    'flock.[1] → Bird',
    'flock.[2] → Animal',
    'pet → Bird',
  ]);
});

test('a search tree is laid out with its keys in order', async () => {
  const { boxes } = layOut(await draw('tree'));
  const keys = boxes.filter(({ title }) => title).sort((a, b) => a.y - b.y);
  expect(keys.map(({ fields }) => fields[0]!.value).join('')).toBe('1234567');
});

test('unconnected structures stand side by side, with their arrows, and no boxes overlap', async () => {
  const { boxes, arrows, width, height } = layOut(await draw('a', 'knot', 'flock', 'tree'));
  expect(width).toBeGreaterThan(1.5 * height);
  for (const box of boxes) {
    const meets = (other: typeof box) =>
      other.x < box.x + box.width &&
      box.x < other.x + other.width &&
      other.y < box.y + box.height &&
      box.y < other.y + other.height;
    expect(boxes.filter(meets)).toEqual([box]);
    expect(box.x + box.width <= width && box.y + box.height <= height).toBe(true);
  }
  for (const { from, start } of arrows) {
    const box = boxes.find(({ id }) => id === from.box)!;
    expect([box.x, box.x + box.width]).toContain(start.x);
  }
});

test('numbers are found in packed arrays, rows, structs and linked containers', async () => {
  const series = async (expression: string) =>
    seriesOf(await walk({ expression, pack: true, followPointers: false }), expression);
  expect(await series('grid')).toEqual([
    { label: '[0]', values: [1, 2] },
    { label: '[1]', values: [3, null] },
  ]);
  expect(await series('queue')).toEqual([{ label: 'queue', values: [5, -6] }]);
  expect(await series('pairs')).toEqual([
    { label: 'first', values: [1, 2] },
    { label: 'second', values: [0.5, 0.25] },
  ]);
  expect((await series('cube')).at(-1)).toEqual({ label: '[1][1]', values: [7, 8] });
  expect(await series('knot')).toEqual([]);
});

test('an image takes its shape from the nesting, and counts the places that short rows lack', async () => {
  const numbers = async (expression: string) => numbersOf(await walk({ expression, pack: true }))!;
  const ragged = await numbers('ragged');
  expect([Array.from(ragged.samples), ragged.missing]).toEqual([[1, 2, 3, 4, Number.NaN, Number.NaN], 2]);
  expect(geometryOf(ragged, {})).toEqual({ format: 'heat', width: 3, height: 2, stride: 3 });
  const cube = await numbers('cube');
  expect(geometryOf(cube, {})).toEqual({ format: 'rg', width: 2, height: 2, stride: 4 });
  const padded = geometryOf(cube, { format: 'grey', width: 3, stride: 4 });
  expect(survey(cube.samples, padded)).toMatchObject({ least: 1, most: 7 });
  expect(() => geometryOf(cube, { width: 3, stride: 4 })).toThrow('at least 6');
});

test('a table goes through pointers to each dynamic type, and repeats an object that is held twice', async () => {
  const shape = shapeOf(await walk({ expression: 'flock' }));
  const { columns, items } = recordsOf(await walk({ expression: 'flock', ...shape }));
  expect(csvOf(columns, items)).toBe('\ufeff#,legs,span\r\n0,4,1.5\r\n1,4,1.5\r\n2,4,\r\n');
});

test('wherever a budget cuts a walk, every row with unseen children can still be opened', async () => {
  const whole = await walk({ expression: 'tree' });
  for (let maxNodes = 1; maxNodes < whole.length; maxNodes++) {
    for (const deep of [true, false]) {
      const roots: Row[] = [];
      const builder = new RowBuilder(roots, undefined, { deep });
      for (const node of await walk({ expression: 'tree', maxNodes, order: deep ? 'pre' : 'level' }))
        builder.add(node);
      builder.markCut();
      const rows = [...roots];
      for (const row of rows) rows.push(...row.children);
      const childCount = ({ node }: Row) =>
        node.kind === 'struct' ? 3 : Number(node.kind === 'pointer' && node.value !== 0n);
      const stuck = rows.filter((row) => row.children.length < childCount(row) && !row.hasMore);
      expect(stuck.map((row) => row.label())).toEqual([]);
    }
  }
});

test('expanding all shows a cycle once, and says where it leads', async () => {
  const roots: Row[] = [];
  const builder = new RowBuilder(roots, undefined, { deep: true });
  for (const node of await walk({ expression: 'a' })) builder.add(node);
  const lines = (flatten(roots) as Row[]).filter(({ node }) => node.name === 'before');
  expect(lines.map((row) => [row.label(), row.holder.twin?.label()])).toEqual([
    ['a.before', undefined],
    ['a.after->before', 'a'],
    ['a.after->after->before', 'a.after'],
  ]);
});
