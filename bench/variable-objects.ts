/** GDB's variable objects at their quickest: no front end, and no waiting between commands. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { timed } from './figures.js';
import { PROGRAM } from './program.js';

const CHILD = /child=\{name="([^"]+)",exp="(?:[^"\\]|\\.)*",numchild="(\d+)"(?:,value="((?:[^"\\]|\\.)*)")?/g;
const LIST = '-var-list-children --all-values';

interface Gdb {
  send(...commands: string[]): void;
  /** The next line that starts so. */
  next(start: string): Promise<string>;
}

async function expandTree(gdb: Gdb, expression: string): Promise<number> {
  gdb.send(`-var-create v * ${expression}`, `${LIST} v`);
  await gdb.next('^done');
  let listed = 0;
  for (let awaited = 1; awaited > 0; awaited--) {
    const children = [...(await gdb.next('^done')).matchAll(CHILD)];
    const commands = children.filter(([, , count]) => count !== '0').map(([, name]) => `${LIST} ${name}`);
    if (commands.length > 0) gdb.send(...commands);
    listed += children.length;
    awaited += commands.length;
  }
  return listed;
}

/** Each link gets a root of its own: as children of children, 10,000 links take GDB minutes. */
async function expandChain(gdb: Gdb): Promise<number> {
  let listed = 0;
  for (let link = 'chain'; link !== '(Link*)0x0'; ) {
    const name = `v${listed}`;
    gdb.send(`-var-create ${name} * ${link}`, `${LIST} ${name}`, `${LIST} ${name}.public`);
    await gdb.next('^done');
    await gdb.next('^done');
    const children = [...(await gdb.next('^done')).matchAll(CHILD)];
    listed += children.length;
    link = `(Link*)${children.at(-1)?.[3]}`;
  }
  return listed;
}

/** Expands a variable of `main` to its leaves in a new GDB, and counts the children that GDB listed. */
export async function expandWithVariableObjects(expression: string): Promise<{ ms: number; result: number }> {
  const child = spawn('gdb', ['-nx', '-q', '--interpreter=mi3', PROGRAM], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const gdb: Gdb = {
    send: (...commands) => void child.stdin.write(`${commands.join('\n')}\n`),
    async next(start) {
      for (;;) {
        const { value, done } = await lines.next();
        if (done || value.startsWith('^error')) throw new Error(`GDB failed: ${value}`);
        if (value.startsWith(start)) return value;
      }
    },
  };
  try {
    gdb.send('-enable-pretty-printing', '-break-insert ready', '-exec-run');
    await gdb.next('*stopped');
    gdb.send('-stack-select-frame 1');
    await gdb.next('^done');
    return await timed(() => (expression === 'chain' ? expandChain(gdb) : expandTree(gdb, expression)));
  } finally {
    child.kill();
    await once(child, 'exit');
  }
}
