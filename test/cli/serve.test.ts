import { once } from 'node:events';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { get } from 'node:https';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { SETTINGS } from '../../src/cli/setting-table.js';
import { VERSION } from '../../src/engine/version.js';
import { isAlive } from '../support/processes.js';
import { run, scratchFolder } from '../support/programs.js';
import { fileWith, logLines, ready, varwalk } from './command.js';

const SERVE = ['serve', '--port', '0'];
const ONE_LINE = /^varwalk: [^\n]+\n$/;

describe('the command', () => {
  test('prints its version, and help that has every command and setting', async () => {
    expect(await varwalk(['--version'])).toEqual({ code: 0, stdout: `${VERSION}\n`, stderr: '' });
    expect((await varwalk(['--help'])).stdout).toMatch(/serve.*debug.*dump.*doctor/s);
    const { stdout } = await varwalk(['serve', '--help']);
    for (const { flag } of SETTINGS) expect(stdout).toContain(`  ${flag} `);
  });

  test.for([
    [['serve', '--prot', '1'], /'--prot'.*Did you mean --port/],
    [['serve', '--token', 'secret'], /no --token.*VARWALK_TOKEN or --token-file/],
    [['serve', '--token=secret'], /no --token/],
    [['serve', '--max-sessions', '0'], /--max-sessions must be >= 1/],
    [['serve', '--tls-cert', 'cert.pem'], /--tls-cert needs --tls-key too/],
    [['serv'], /unknown command 'serv'/],
  ] as const)('refuses %j in one line', async ([args, message]) => {
    const { code, stdout, stderr } = await varwalk([...args]);
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr).toMatch(ONE_LINE);
    expect(stderr).not.toContain('secret');
  });
});

describe('starting', () => {
  test('a random token is in the link, and not in the log', async () => {
    const { api, child, ended } = await ready(SERVE);
    expect(await api.get('/v1/sessions')).toEqual({ items: [] });
    child.kill('SIGTERM');
    const { stdout, stderr } = await ended;
    expect(stdout).toMatch(/^varwalk is ready at http:\/\/127\.0\.0\.1:\d+\/#token=[\w-]{32}\n$/);
    expect(stderr).not.toContain(api.token);
  });

  test('a given token is printed nowhere, and no program inherits it', async () => {
    const { api, seen } = await ready([...SERVE, '--log-level', 'trace'], {
      env: { VARWALK_TOKEN: 'given-secret' },
    });
    const report = await fileWith('');
    const session = await api.session();
    await session.launch('behave.c', { args: ['report'], env: { REPORT: report } });
    expect(await session.exec('run')).toMatchObject({ exitCode: 0 });
    const environment = await readFile(report, 'utf8');
    expect(environment).toContain('PATH=');
    expect(environment + seen.stdout + seen.stderr).not.toContain('given-secret');
  });

  test('the XDG settings file is read, and the link has the path prefix', async () => {
    const folder = await scratchFolder();
    await mkdir(join(folder, 'varwalk'));
    await writeFile(join(folder, 'varwalk/config.json'), '{"port": 0, "basePath": "/debug/"}');
    const { link } = await ready(['serve'], { env: { XDG_CONFIG_HOME: folder } });
    expect(link.pathname).toBe('/debug/');
    expect((await fetch(link)).status).toBe(200);
  });

  test('a port in use gets one line', async () => {
    const { link } = await ready(SERVE);
    const { code, stderr } = await varwalk(['serve'], { env: { VARWALK_PORT: link.port } });
    expect(code).toBe(1);
    expect(stderr).toMatch(ONE_LINE);
    expect(stderr).toContain(
      `port ${link.port}: address already in use. Choose another port with VARWALK_PORT`,
    );
  });
});

describe('TLS', () => {
  async function certificate() {
    const folder = await scratchFolder();
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=varwalk';
    const rest = '-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem';
    await run('openssl', `${request} ${rest}`.split(' '), { cwd: folder });
    return { cert: join(folder, 'cert.pem'), key: join(folder, 'key.pem') };
  }

  test('carries REST, the socket and the list from a peer', async () => {
    const { cert, key } = await certificate();
    const args = [...SERVE, '--tls-cert', cert, '--tls-key', key];
    const env = { VARWALK_TOKEN: 'secret', NODE_EXTRA_CA_CERTS: cert };
    const first = await ready(['debug', 'true', ...args.slice(1)], { env });
    const second = await ready([...args, '--peers', first.link.origin], { env });
    expect(first.link.protocol).toBe('https:');

    const options = { ca: await readFile(cert), headers: { authorization: 'Bearer secret' } };
    const [response] = await once(get(`${second.link.origin}/v1/sessions`, options), 'response');
    expect(await json(response)).toMatchObject({ items: [{ id: first.sessionId }] });

    const url = `wss://${first.link.host}/v1/sessions/${first.sessionId}/events`;
    const socket = new WebSocket(url, ['varwalk.v1.json'], options);
    const [hello] = await once(socket, 'message');
    socket.close(1000);
    expect(JSON.parse(hello)).toMatchObject({ event: 'hello', payload: { state: 'loaded' } });
  });

  test('says which file is wrong', async () => {
    const [one, other] = [await certificate(), await certificate()];
    const refusal = async (cert: string, key: string) =>
      (await varwalk([...SERVE, '--tls-cert', cert, '--tls-key', key])).stderr;
    expect(await refusal(one.key, one.key)).toMatch(/^varwalk: --tls-cert is not a PEM certificate/);
    expect(await refusal(one.cert, await fileWith(''))).toMatch(
      /^varwalk: --tls-key is not a PEM private key/,
    );
    expect(await refusal(one.cert, other.key)).toMatch(
      /^varwalk: --tls-key is not the key of the certificate/,
    );
  });
});

describe('stopping', () => {
  test.for(['SIGTERM', 'SIGINT', 'SIGHUP'] as const)('%s ends the sessions, and exits 0', async (signal) => {
    const { api, child, ended } = await ready(SERVE);
    const session = await api.session();
    const { target } = await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    const socket = await session.connect();
    expect(isAlive(target.pid)).toBe(true);
    child.kill(signal);
    const { code, stderr } = await ended;
    expect(code).toBe(0);
    expect(await socket.next('session.closed')).toEqual({ reason: 'shutdown' });
    expect(isAlive(target.pid)).toBe(false);
    expect(logLines(stderr).at(-1)).toMatchObject({ msg: 'session ended', session: session.id });
  });

  async function draining() {
    const server = await ready([...SERVE, '--drain-seconds', '3600']);
    const session = await server.api.session({ dynmods: [] });
    const socket = await session.connect();
    server.child.kill('SIGTERM');
    await socket.next('draining');
    return { ...server, session };
  }

  test('a drain serves the sessions that there are, until the last has gone', async () => {
    const { api, session, ended } = await draining();
    await expect(api.post('/v1/sessions', {})).rejects.toMatchObject({ status: 503, code: 'draining' });
    expect(await session.get()).toMatchObject({ refCount: 2 });
    await session.delete();
    expect((await ended).code).toBe(0);
  });

  test('a second signal cuts a drain short', async () => {
    const { child, ended } = await draining();
    child.kill('SIGINT');
    expect((await ended).code).toBe(0);
  });
});

describe('a stray fault', () => {
  async function serverThat(fault: string) {
    const module = await fileWith(`process.on('SIGUSR2', () => { ${fault} });`, 'fault.mjs');
    const server = await ready(SERVE, { env: { NODE_OPTIONS: `--import ${module}` } });
    const session = await server.api.session();
    const { target } = await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    server.child.kill('SIGUSR2');
    return { ...server, session, pid: target.pid };
  }

  test('an unhandled rejection is logged, and the sessions go on', async () => {
    const { seen, session } = await serverThat("Promise.reject(new Error('stray'))");
    await expect
      .poll(() => logLines(seen.stderr).find(({ msg }) => msg === 'unhandled rejection'))
      .toMatchObject({ level: 50, err: { message: 'stray' } });
    expect(await session.evaluate('ticks')).toBe('0');
  });

  test('an uncaught exception is logged, and the server stops in good order with code 1', async () => {
    const { ended, pid } = await serverThat("throw new Error('stray')");
    const { code, stderr } = await ended;
    expect(code).toBe(1);
    expect(logLines(stderr).slice(-3)).toMatchObject([
      { level: 60, err: { message: 'stray' } },
      { msg: 'stopping' },
      { msg: 'session ended' },
    ]);
    expect(isAlive(pid)).toBe(false);
  });
});

describe('the log', () => {
  const REQUESTS = 200;

  /** Logs several times what a pipe holds. */
  async function logMuch(origin: string) {
    for (let count = 0; count < REQUESTS; count++) {
      const response = await fetch(`${origin}/v1/${'x'.repeat(8000)}`);
      expect(await response.json()).toMatchObject({ status: 401 });
    }
  }

  test('does not hold up the server while nobody reads it, and is whole at exit', async () => {
    const { child, link, ended } = await ready(SERVE);
    child.stderr.pause();
    await logMuch(link.origin);
    child.kill('SIGTERM');
    await expect.poll(() => fetch(`${link.origin}/healthz`).catch(() => 'closed')).toBe('closed');
    child.stderr.resume();
    const completed = logLines((await ended).stderr).filter(({ res }) => res?.statusCode === 401);
    expect(completed).toHaveLength(REQUESTS);
  });

  test('does not keep the server from exiting if it is never read', async () => {
    const { child, link } = await ready(SERVE);
    child.stderr.pause();
    await logMuch(link.origin);
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  test('can lose its reader', async () => {
    const { child, link, api } = await ready(SERVE);
    child.stderr.destroy();
    await logMuch(link.origin);
    expect(await api.get('/healthz')).toEqual({ status: 'ok' });
  });
});
