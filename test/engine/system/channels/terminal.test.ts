import { execFileSync } from 'node:child_process';
import { readdirSync, readlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parentOf } from '../../../support/processes.js';
import { serverForFile } from '../../../support/server.js';

const server = await serverForFile();

test('input typed while stopped waits for the program, which sees the size that was set', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.stopAt('behave.c', 'start', { args: ['echo'] });
  await session.patch('/terminal', { columns: 132, rows: 43 });
  await session.post('/terminal/input', { text: 'grüß\n' });
  await session.exec('continue');
  await socket.next('exited');
  expect(socket.output).toContain('132x43 read 7: grüß\n');
  const terminal = await session.get('/terminal');
  expect(terminal).toMatchObject({ columns: 132, rows: 43, end: Buffer.byteLength(terminal.scrollback) });
  expect(terminal.scrollback.replaceAll('\r\n', '\n')).toBe(socket.output);
});

test("a program finds neither the last one's terminal modes nor its unread input", async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.put('/target', {
    kind: 'launch',
    program: 'sh',
    args: ['-c', 'stty raw -echo; echo set; exec sleep 600'],
  });
  await session.post('/exec', { action: 'run' });
  await expect.poll(() => socket.output).toContain('set');
  await session.post('/terminal/input', { text: 'old\n' });
  await session.launch('behave.c', { args: ['echo'] });
  await session.post('/terminal/input', { text: 'newer\r' });
  await session.exec('run');
  expect((await session.get('/terminal')).scrollback).toMatch(/read 6: newer\r\n$/);
});

test('the encoding applies in both directions', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await expect(session.patch('/terminal', { encoding: 'klingon' })).rejects.toMatchObject({
    code: 'bad_encoding',
  });
  await session.patch('/terminal', { encoding: 'shift_jis' });
  await session.launch('behave.c', { args: ['echo'] });
  await session.post('/terminal/input', { text: '世界\n' });
  await session.exec('run');
  await socket.next('exited');
  expect(socket.output).toContain('read 5: 世界\n');
});

test('output that is not UTF-8, holds NUL, looks like MI and has no newline arrives byte for byte', async () => {
  const session = await server.session();
  const socket = await session.connect('gvariant');
  const script = `printf '*stopped,reason="exited"\\n(gdb)\\n1^done\\377\\000\\344\\270'; sleep 0.1; printf '\\226'`;
  await session.put('/target', { kind: 'launch', program: 'sh', args: ['-c', script] });
  expect((await session.exec('run')).exitCode).toBe(0);
  await socket.next('exited');
  const expected = Buffer.from('*stopped,reason="exited"\r\n(gdb)\r\n1^done\xff\0\xe4\xb8\x96', 'latin1');
  expect(Buffer.concat(socket.all('output').map(({ data }) => data))).toEqual(expected);
  expect(socket.output.endsWith('世')).toBe(true);
});

test('a flood arrives whole and in order, before the exit', async () => {
  const session = await server.session();
  const socket = await session.connect('gvariant');
  await session.launch('behave.c', { args: ['flood', '200'] });
  await session.exec('run');
  await socket.next('exited');
  let offset = 0;
  for (const event of socket.all('output')) {
    expect(event.offset).toBe(BigInt(offset));
    offset += event.data.length;
  }
  expect(offset).toBe(200 * 65_536);
  expect((await session.get('/terminal')).scrollback).toHaveLength(256 * 1024);
});

test('input that nobody reads does not block the server, and is limited', async () => {
  const session = await server.session();
  const text = 'line\n'.repeat(4 * 2 ** 20);
  await session.post('/terminal/input', { text });
  await expect(session.post('/terminal/input', { text: 'x' })).rejects.toMatchObject({ status: 429 });
});

test("neither a program nor its GDB holds another session's terminal, or any pipe of ours", async () => {
  await server.session();
  const session = await server.session();
  const { target } = await session.stopAt('behave.c', 'start');
  const open = (pid: number) =>
    readdirSync(`/proc/${pid}/fd`).map((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`));
  const [own] = open(target.pid);
  expect(own).toMatch(/^\/dev\/pts\//);
  expect(open(target.pid)).toEqual([own, own, own]);
  expect(open(parentOf(target.pid)).filter((path) => path.startsWith('/dev/pt'))).toEqual([]);
});

test('a typed line of any length arrives whole, however it is cut into requests', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.put('/target', {
    kind: 'launch',
    program: 'sh',
    args: ['-c', 'stty -echo; echo set; cksum'],
  });
  await session.post('/exec', { action: 'run' });
  await expect.poll(() => socket.output).toContain('set');
  const pieces = [
    `${'x'.repeat(10_000)}\n`,
    'y'.repeat(4095),
    '\n',
    'é'.repeat(2047),
    'zz',
    `${'w'.repeat(200_000)}\n`,
  ];
  for (const text of [...pieces, '\x04']) await session.post('/terminal/input', { text });
  await socket.next('exited');
  expect(socket.output).toBe(`set\n${execFileSync('cksum', { input: pieces.join('') })}`);
});
