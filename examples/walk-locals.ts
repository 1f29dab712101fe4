/**
 * Stops a C++ program at a breakpoint and prints its locals, as they arrive over the WebSocket.
 *
 *   npm run example -- [LINK] [PROGRAM LOCATION]
 *
 * LINK is what `varwalk serve` printed; without it, VARWALK_URL and VARWALK_TOKEN are read. PROGRAM is a
 * path on the server, and LOCATION is FILE:LINE or a function. Without them the server's example is used.
 */
import { Client, messageOf, NodeFlag, parseLink, type Session, type WalkNode } from 'varwalk';

const USAGE = 'Usage: npm run example -- [LINK] [PROGRAM FILE:LINE|FUNCTION]';

type Location = { file: string; line: number } | { function: string };

async function main(args: string[]): Promise<void> {
  const given = /^https?:\/\//.test(args[0] ?? '') ? args.shift() : undefined;
  const link = given ?? process.env.VARWALK_URL ?? 'http://127.0.0.1:7357';
  const token = parseLink(link).token ?? process.env.VARWALK_TOKEN;
  if (!token) throw new Error(`Give the link that \`npm start\` printed, or set VARWALK_TOKEN.\n${USAGE}`);
  if (args.length !== 0 && args.length !== 2) throw new Error(USAGE);

  // The session lives while this handle or its socket holds it, so leaving this block ends it.
  await using session = await new Client(link, { token }).createSession({ dynmods: [] });
  for (const name of ['gdbengine', 'varwalker', 'varlistwalker']) await session.api.loadDynmod({ name });
  const descriptor = await session.api.getInterface({ name: 'gdbengine', iface: 'IDebugger' });
  console.log(`${descriptor.dynmod} offers ${descriptor.name}, with ${descriptor.methods.length} methods.`);

  const events = await session.connect();
  const { program, location } = await chooseProgram(session, args);
  await session.debugger.setTarget({ kind: 'launch', program });
  await session.debugger.addBreakpoint(location);
  const { state, stop } = await session.debugger.exec({ action: 'run', waitMs: 60_000 });
  if (!stop) throw new Error(`The program did not reach the breakpoint: it is ${state}.`);
  console.log(`Stopped in ${stop.frame.function} at ${stop.frame.file}:${stop.frame.line}.\n`);

  const walk = events.walk({ scope: 'locals', followPointers: true, maxChildren: 8, maxNodes: 2000 });
  const depths = new Map<number, number>();
  for await (const node of walk) {
    const depth = (depths.get(node.parent) ?? -1) + 1;
    depths.set(node.id, depth);
    const cut = node.flags & NodeFlag.truncated ? ' …' : '';
    console.log(`${`#${node.id}`.padEnd(6)}${'  '.repeat(depth)}${node.name} = ${show(node)}${cut}`);
  }
  if (walk.result?.status === 'failed') throw new Error(`The walk failed. ${walk.result.detail}`);
  console.log(`\n${depths.size} nodes; the walk is ${walk.result?.status}.`);
}

async function chooseProgram(
  session: Session,
  [program, place]: string[],
): Promise<{ program: string; location: Location }> {
  if (program === undefined || place === undefined) {
    const { program, file, line } = await session.api.prepareExample();
    return { program, location: { file, line } };
  }
  const [, file, line] = /^(.+):(\d+)$/.exec(place) ?? [];
  return { program, location: file ? { file, line: Number(line) } : { function: place } };
}

function show({ kind, type, value }: WalkNode): string {
  switch (kind) {
    case 'string':
      return typeof value === 'string' ? JSON.stringify(value) : `bytes ${value}`;
    case 'enum':
      return (value as [string, bigint])[0];
    case 'pointer':
      return `0x${(value as bigint).toString(16)}`;
    case 'alias':
      return `same as #${value}`;
    case 'array':
    case 'map':
      return `${kind} of ${value}`;
    case 'struct':
    case 'union':
    case 'entry':
      return type || kind;
    default:
      return String(value);
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
