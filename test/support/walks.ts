/** Runs walks and turns their nodes into plain values that read like the program's own. */
import { afterAll } from 'vitest';
import type { ServerApi, TestSession } from './api.js';
import type { Json } from './contract.js';
import { emulate, runs32BitPrograms } from './emulator.js';
import { compile } from './programs.js';
import type { TestSocket } from './socket.js';

export interface TreeNode {
  id: number;
  parent: number;
  address: string;
  flags: number;
  kind: string;
  name: string;
  type: string;
  value: Json;
  valueType: string;
  children: TreeNode[];
}

export interface Walked {
  status: string;
  detail?: string;
  /** In the order in which they came. */
  nodes: TreeNode[];
  roots: TreeNode[];
}

export async function walk(session: TestSession, request: object): Promise<Walked> {
  const answer = await session.post('/variables', { timeoutMs: 120_000, ...request });
  const nodes: TreeNode[] = answer.nodes.map((node: Json) => ({ ...node, children: [] }));
  const byId = new Map(nodes.map((node) => [node.id, node]));
  for (const node of nodes) byId.get(node.parent)?.children.push(node);
  return { ...answer, nodes, roots: nodes.filter((node) => node.parent === 0) };
}

export async function rootOf(session: TestSession, expression: string, more: object = {}): Promise<TreeNode> {
  return (await walk(session, { expression, ...more })).roots[0]!;
}

/**
 * Structs are objects, arrays are arrays, maps are arrays of pairs, and a followed pointer is `{'*': …}`.
 * An alias, an error and an unavailable value are an object with that one key.
 */
export function plain(node: TreeNode): Json {
  const { kind, children, value } = node;
  if (kind === 'alias' || kind === 'error' || kind === 'unavailable') return { [kind]: value };
  if (kind === 'struct' || kind === 'union' || (kind === 'pointer' && children.length > 0)) {
    return Object.fromEntries(children.map((child) => [child.name, plain(child)]));
  }
  const isList = kind === 'map' || kind === 'entry' || (kind === 'array' && node.valueType === 't');
  return isList ? children.map(plain) : value;
}

/** The plain value of an expression, with pointers followed. */
export async function plainOf(session: TestSession, expression: string, more: object = {}): Promise<Json> {
  return plain(await rootOf(session, expression, { followPointers: true, ...more }));
}

/** Starts a walk and gathers its events. The rows are as the socket's encoding has them. */
export async function walkOver(
  session: TestSession,
  socket: TestSocket,
  request: object,
): Promise<{ done: Json; rows: Json[] }> {
  const { id } = await session.post('/walks', { timeoutMs: 120_000, ...request });
  const done = await socket.next('walk.done', ({ walk }) => walk === id);
  const batches = socket
    .all('walk.nodes')
    .map((batch) => (Array.isArray(batch) ? batch : [batch.walk, batch.nodes]));
  return { done, rows: batches.filter(([walk]) => walk === id).flatMap(([, rows]) => rows) };
}

export interface Build {
  flags?: string[];
  compiler?: string;
  args?: string[];
}

/** Runs to the line tagged `@tag`, or to the function `ready` if there is no tag. */
export async function runTo(
  session: TestSession,
  source: string,
  tag?: string,
  build: Build = {},
): Promise<void> {
  const { flags = [] } = build;
  const emulated = flags.includes('-m32') && !(await runs32BitPrograms());
  // From what QEMU tells it, GDB does not find the vtables of a position-independent program.
  const program = await compile(source, emulated ? [...flags, '-no-pie'] : flags, build.compiler);
  const target = emulated
    ? { kind: 'remote', address: await emulate(program, build.args) }
    : { kind: 'launch', args: build.args };
  await session.put('/target', { ...target, program });
  await (tag ? session.breakAt(source, tag) : session.post('/breakpoints', { function: 'ready' }));
  const status = await session.exec(emulated ? 'continue' : 'run');
  if (status.state !== 'stopped') throw new Error(`${source} did not stop: ${JSON.stringify(status)}`);
}

/** At the top of a file or a `describe`: a stopped program for tests that only look. */
export async function stoppedIn(
  server: ServerApi,
  source: string,
  tag?: string,
  build?: Build,
): Promise<TestSession> {
  const session = await server.lastingSession();
  afterAll(() => session.delete().catch(() => {}));
  await runTo(session, source, tag, build);
  return session;
}
