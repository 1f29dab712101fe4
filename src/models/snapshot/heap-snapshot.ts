/** A snapshot in the .heapsnapshot format of Chrome's DevTools. */
import { edgeName, edgeTarget, heapGraphOf } from './heap-graph.js';
import { type Snapshot, TOP } from './snapshot.js';

/** The types that V8 writes, in its order, which readers rely on. */
const NODE_TYPES = [
  'hidden',
  'array',
  'string',
  'object',
  'code',
  'closure',
  'regexp',
  'number',
  'native',
  'synthetic',
  'concatenated string',
  'sliced string',
  'symbol',
  'bigint',
] as const;
const EDGE_TYPES = ['context', 'element', 'property', 'internal', 'hidden', 'shortcut', 'weak'] as const;
const NODE_FIELDS = ['type', 'name', 'id', 'self_size', 'edge_count', 'trace_node_id', 'detachedness'];

const META = {
  node_fields: NODE_FIELDS,
  node_types: [NODE_TYPES, 'string', 'number', 'number', 'number', 'number', 'number'],
  edge_fields: ['type', 'name_or_index', 'to_node'],
  edge_types: [EDGE_TYPES, 'string_or_number', 'node'],
  trace_function_info_fields: ['function_id', 'name', 'script_name', 'script_id', 'line', 'column'],
  trace_node_fields: ['id', 'function_info_index', 'count', 'size', 'children'],
  sample_fields: ['timestamp_us', 'last_assigned_id'],
  location_fields: ['object_index', 'script_id', 'line', 'column'],
};
const UNUSED = '"trace_function_infos":[],\n"trace_tree":[],\n"samples":[],\n"locations":[]';

const ROWS_PER_CHUNK = 2048;
const MAX_NAME = 1024;
const WEAK = /\b(weak_ptr|Weak)</;

/** The rows of one of the file's arrays, a line each. */
function* section(name: string, count: number, row: (index: number) => string): Generator<string> {
  yield `"${name}":[`;
  for (let first = 0; first < count; first += ROWS_PER_CHUNK) {
    let chunk = '';
    for (let at = first; at < Math.min(count, first + ROWS_PER_CHUNK); at++)
      chunk += `${at ? ',' : ''}${row(at)}\n`;
    yield chunk;
  }
  yield ']';
}

/** Gives empty chunks while it works out the graph. */
export function* heapSnapshot(snapshot: Snapshot): Generator<string> {
  const work = heapGraphOf(snapshot);
  let step = work.next();
  for (; !step.done; step = work.next()) yield '';
  const graph = step.value;
  const { owners, sizes } = graph;

  // The file's first node is its root, and leads to one object that holds the variables.
  const objects = [TOP, TOP];
  const indices = new Int32Array(snapshot.count + 1).fill(1);
  const sources = new Int32Array(snapshot.count + 1).fill(-1);
  const edgeCounts = new Int32Array(snapshot.count + 1);
  for (let id = 1; id <= snapshot.count; id++) {
    if (id % (8 * ROWS_PER_CHUNK) === 0) yield '';
    if (owners[id] === id) indices[id] = objects.push(id) - 1;
    if (edgeTarget(snapshot, graph, id) === TOP) continue;
    const source = owners[snapshot.parent(id)] as number;
    sources[id] = source;
    edgeCounts[source] = (edgeCounts[source] as number) + 1;
  }
  // Edges are listed by the object that they leave.
  const nextEdge = new Int32Array(snapshot.count + 1);
  let edgeCount = 1;
  for (const id of objects.slice(1)) {
    nextEdge[id] = edgeCount;
    edgeCount += edgeCounts[id] as number;
  }
  const edges = new Int32Array(edgeCount);
  sources.forEach((source, id) => {
    if (source < 0) return;
    const at = nextEdge[source] as number;
    edges[at] = id;
    nextEdge[source] = at + 1;
  });

  const strings = new Map([['', 0]]);
  const string = (whole: string): number => {
    const text = whole.length > MAX_NAME ? `${whole.slice(0, MAX_NAME)}…` : whole;
    return strings.get(text) ?? strings.set(text, strings.size).size - 1;
  };
  const node = (index: number): string => {
    const id = objects[index] as number;
    const { kind, type, valueType } = snapshot.shape(id);
    const isText = kind === 'string' && valueType === 's';
    const name = index === 0 ? '' : id === TOP ? 'Variables' : isText ? `${snapshot.value(id)}` : type;
    const nodeType = NODE_TYPES.indexOf(index === 0 ? 'synthetic' : isText ? 'string' : 'object');
    return `${nodeType},${string(name)},${2 * index + 1},${sizes[id]},${index ? edgeCounts[id] : 1},0,0`;
  };
  const edge = (index: number): string => {
    if (index === 0) return `${EDGE_TYPES.indexOf('shortcut')},${string('variables')},${NODE_FIELDS.length}`;
    const id = edges[index] as number;
    const holder = snapshot.shape(snapshot.parent(id));
    const name = edgeName(snapshot, graph, id);
    const element = /^\[(\d{1,9})\]$/.exec(name)?.[1];
    const type =
      holder.kind === 'pointer' && WEAK.test(holder.bareType) ? 'weak' : element ? 'element' : 'property';
    const target = (indices[edgeTarget(snapshot, graph, id)] as number) * NODE_FIELDS.length;
    return `${EDGE_TYPES.indexOf(type)},${type === 'element' ? element : string(name)},${target}`;
  };

  const header = { meta: META, node_count: objects.length, edge_count: edgeCount, trace_function_count: 0 };
  yield `{"snapshot":${JSON.stringify(header)},\n`;
  yield* section('nodes', objects.length, node);
  yield ',\n';
  yield* section('edges', edgeCount, edge);
  yield `,\n${UNUSED},\n`;
  const texts = [...strings.keys()];
  // DevTools reads the file piece by piece, and V8 writes nothing but ASCII.
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  yield* section('strings', texts.length, (index) =>
    JSON.stringify(texts[index]).replace(/[^ -~]/g, escaped),
  );
  yield '}\n';
}
