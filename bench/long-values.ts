/** How long one very large node holds up the server. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { duration, median, progress, repeated, table, verdict } from './figures.js';
import { ROOT } from './program.js';
import { TOKEN, withServer } from './varwalk.js';

const PROGRAM = join(ROOT, '.cache/bench/long-values');
const ELEMENTS = 8_000_000;
const VALUES = ['doubles', 'floats', 'text', 'wide', 'wideTerminated'];

export async function long(): Promise<string> {
  execFileSync('g++', ['-g', '-O0', join(ROOT, 'test/programs/walker/long-values.cc'), '-o', PROGRAM]);
  return withServer(async (server) => {
    const session = await server.open(
      { kind: 'launch', program: PROGRAM, args: [`${ELEMENTS}`] },
      { function: 'ready' },
    );
    const asJson = async (spec: object): Promise<void> => {
      const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json' };
      const sent = request(`${server.url}${session.path}/variables`, { method: 'POST', headers });
      const [response] = await once(sent.end(JSON.stringify(spec)), 'response');
      if (response.statusCode !== 200) throw new Error(`${JSON.stringify(spec)} was refused.`);
      await finished(response.resume());
    };
    const rows: string[][] = [];
    for (const expression of VALUES) {
      progress(`${expression} as one node`);
      const spec = {
        expression,
        pack: true,
        maxChildren: ELEMENTS,
        maxString: 2 * ELEMENTS,
        timeoutMs: 120_000,
      };
      const row = [`\`${expression}\``];
      for (const send of [() => session.walk(spec), () => asJson(spec)]) {
        const pauses = await repeated(3, async () => {
          await server.longestPause();
          await send();
          return server.longestPause();
        });
        row.push(verdict(duration(median(pauses)), median(pauses) <= 20));
      }
      rows.push(row);
    }
    return table(
      ['Longest pause for one node of 8,000,000 (goal 20 ms)', 'GVariant socket', 'JSON response'],
      rows,
    );
  }, true);
}
