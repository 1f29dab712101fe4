/**
 * Does varwalk's main job on a server that is running, and fails if any of it goes wrong: fetch the page,
 * stop the example, walk its variables over the socket. It goes through a forwarded port, as a container's
 * clients do. Usage: tsx scripts/try-server.ts LINK
 */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { Client, parseLink } from '../src/client/index.js';

const link = parseLink(process.argv[2] ?? '');
const { hostname, port } = new URL(link.url);
const forwarder = createServer((near) => pipeline(near, connect(Number(port), hostname), near, () => {}));
await once(forwarder.listen(0, '127.0.0.1').unref(), 'listening');
const url = `http://localhost:${(forwarder.address() as AddressInfo).port}/`;

const page = await (await fetch(url)).text();
const script = /<script[^>]* src="([^"]+)"/.exec(page)?.[1];
assert(script, 'The page names no script.');
assert.equal((await fetch(new URL(script, url))).status, 200);
assert.equal((await fetch(`${url}v1/sessions`)).status, 401);

const session = await new Client(url, { token: link.token ?? '' }).createSession();
const events = await session.connect();
const { program, file, line } = await session.api.prepareExample();
await session.debugger.setTarget({ kind: 'launch', program });
await session.debugger.addBreakpoint({ file, line });
const { stop } = await session.debugger.exec({ action: 'run', waitMs: 60_000 });
assert.deepEqual([stop?.frame.file, stop?.frame.line], [file, line]);

const values: unknown[] = [];
for await (const node of events.walk({ scope: 'locals', followPointers: true })) values.push(node.value);
assert(values.includes('Museum'), 'The walk lacks the name of a stop.');
await session.api.destroySession();

console.log(`Fetched the page, stopped ${program} at line ${line} and walked ${values.length} nodes.`);
process.exit(0);
