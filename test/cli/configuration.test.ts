import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { withSettingsTable } from '../../scripts/settings-page.js';
import { readConfiguration } from '../../src/cli/configuration.js';
import { chooseToken } from '../../src/cli/credentials.js';
import type { Flags } from '../../src/cli/setting-options.js';
import { SETTINGS } from '../../src/cli/setting-table.js';
import { completeSettings } from '../../src/server/settings.js';
import { ROOT } from '../support/programs.js';
import { fileWith, SAVED_AS } from './command.js';

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (name.startsWith('VARWALK_')) vi.stubEnv(name, undefined);
});
afterEach(() => void vi.unstubAllEnvs());

async function read(
  flags: Flags = {},
  env: Record<string, string> = {},
  file: object | string | Buffer = {},
) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const content = typeof file === 'string' || Buffer.isBuffer(file) ? file : JSON.stringify(file);
  const config = await fileWith(content, 'config.json');
  return { ...(await readConfiguration({ config, ...flags })), folder: dirname(config) };
}

describe('settings', () => {
  test('with nothing given, they are the defaults', async () => {
    expect((await read({}, {}, '')).settings).toEqual(completeSettings());
  });

  test('a flag wins over a variable, which wins over the file', async () => {
    const { settings } = await read(
      { port: '1', allowGdbinit: false },
      { VARWALK_PORT: '2', VARWALK_MAX_SESSIONS: '2', VARWALK_ALLOW_GDBINIT: 'yes', VARWALK_HOST: '' },
      { port: 3, maxSessions: 3, maxRefs: 3, host: 'localhost' },
    );
    expect(settings).toMatchObject({
      port: 1,
      maxSessions: 2,
      maxRefs: 3,
      host: 'localhost',
      allowGdbinit: false,
    });
  });

  test('lists, switches and JSON are read from text', async () => {
    const { settings } = await read(
      { allowedHosts: ['a, b', 'c'], printers: ['["with,comma.py"]'] },
      {
        VARWALK_DYNMOD_PATH: '/one:/two',
        VARWALK_PEERS: 'http://a:1,http://b:2,',
        VARWALK_ALLOW_AUTO_LOAD: 'ON',
        VARWALK_ADAPTERS: '{"mine": {"command": ["dap"]}}',
      },
    );
    expect(settings).toMatchObject({
      allowedHosts: ['a', 'b', 'c'],
      printers: ['with,comma.py'],
      dynmodPath: ['/one', '/two'],
      peers: ['http://a:1', 'http://b:2'],
      allowAutoLoad: true,
      adapters: { mine: { command: ['dap'] } },
    });
  });

  test("paths in the file start at the file's folder", async () => {
    const { settings, folder } = await read({}, {}, { tokenFile: 'token', printers: ['a.py', '/b.py'] });
    expect(settings).toMatchObject({
      tokenFile: join(folder, 'token'),
      printers: [join(folder, 'a.py'), '/b.py'],
    });
  });

  test.for(Object.entries(SAVED_AS))('a file saved as %s is read', async ([, save]) => {
    const { settings } = await read({}, {}, save('{\n  "gdb": "/opt/gdb-grüß"\n}\n'));
    expect(settings.gdb).toBe('/opt/gdb-grüß');
  });

  test.for<[Flags, Record<string, string>, object | string, RegExp]>([
    [{ port: 'http' }, {}, {}, /^--port must be a whole number\. It is "http"\.$/],
    [{ port: '70000' }, {}, {}, /^--port must be <= 65535\. It is 70000\.$/],
    [{}, { VARWALK_LOG_LEVEL: 'loud' }, {}, /^VARWALK_LOG_LEVEL must be one of silent, .*"loud"/],
    [{}, { VARWALK_ALLOW_GDBINIT: 'maybe' }, {}, /^VARWALK_ALLOW_GDBINIT must be true or false/],
    [{}, { VARWALK_PEERS: 'http://a,b' }, {}, /^Item 2 of VARWALK_PEERS is not of the right form/],
    [{}, { VARWALK_ADAPTERS: '{' }, {}, /^VARWALK_ADAPTERS must be JSON/],
    [{}, { VARWALK_ADAPTERS: '{"x":{}}' }, {}, /^"x" in VARWALK_ADAPTERS lacks the field "command"/],
    [{}, {}, { port: '80' }, /^"port" in \/.*config\.json must be integer\. It is "80"\.$/],
    [
      {},
      {},
      { 'max-sessions': 1 },
      /^"max-sessions" in \/.*config\.json is not a setting\. Did you mean "maxSessions"/,
    ],
    [{}, {}, { token: 'secret' }, /^"token" in \S+ is not a setting\. Use "tokenFile", or VARWALK_TOKEN\.$/],
    [{}, {}, '{"port": 1,}', /config\.json is not JSON: /],
    [{}, {}, '[]', /config\.json must hold one JSON object/],
    [{ config: '/nonexistent' }, {}, {}, /^Cannot read "\/nonexistent" \(--config\): no such file/],
    [{ config: '/dev/zero' }, {}, {}, /above the limit of 1 MiB/],
  ])('a wrong one is named with its source: %j %j %j', async ([flags, env, file, message]) => {
    await expect(read(flags, env, file)).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringMatching(message),
    });
  });

  test("an unknown variable is a warning, and a Kubernetes Service's are not even that", async () => {
    const { settings, warnings } = await read(
      {},
      {
        VARWALK_PROT: '1',
        VARWALK_PORT: 'tcp://127.0.0.1:7357',
        VARWALK_SERVICE_HOST: '127.0.0.1',
        VARWALK_SERVICE_PORT_HTTP: '7357',
        VARWALK_PORT_7357_TCP_ADDR: '127.0.0.1',
        VARWALK_0_PORT: 'tcp://127.0.0.1:7357',
      },
    );
    expect(settings).toEqual(completeSettings());
    expect(warnings).toEqual(['VARWALK_PROT is not a setting, and is ignored.']);
  });

  test('docs/settings.md is up to date; if not, run `npm run settings-page`', () => {
    const page = readFileSync(join(ROOT, 'docs/settings.md'), 'utf8');
    expect(page).toBe(withSettingsTable(page));
    for (const { variable } of SETTINGS) expect(page).toContain(`\`${variable}\``);
  });
});

describe('the token', () => {
  const token = async (...given: Parameters<typeof read>) => chooseToken(await read(...given));

  test('is random if none is given', async () => {
    const [one, other] = [await token(), await token()];
    expect(one).toEqual({ text: expect.stringMatching(/^[\w-]{32}$/), given: false });
    expect(one.text).not.toBe(other.text);
  });

  test('leaves the environment', async () => {
    expect(await token({}, { VARWALK_TOKEN: 'secret' })).toEqual({ text: 'secret', given: true });
    expect(process.env).not.toHaveProperty('VARWALK_TOKEN');
  });

  test.for(Object.entries(SAVED_AS))('is read from a file saved as %s', async ([, save]) => {
    expect((await token({ tokenFile: await fileWith(save('secret\n')) })).text).toBe('secret');
  });

  test('comes from the flag, else the variable, else the settings file', async () => {
    const tokenFile = await fileWith('from-file');
    expect((await token({ tokenFile }, { VARWALK_TOKEN: 'variable' })).text).toBe('from-file');
    expect((await token({}, { VARWALK_TOKEN: 'variable' }, { tokenFile })).text).toBe('variable');
    expect((await token({}, {}, { tokenFile })).text).toBe('from-file');
    await expect(token({}, { VARWALK_TOKEN: 'variable', VARWALK_TOKEN_FILE: tokenFile })).rejects.toThrow(
      'Keep one',
    );
  });

  test('cannot be empty, or what no header can hold, and a refusal does not show it', async () => {
    await expect(token({}, { VARWALK_TOKEN: '' })).rejects.toThrow('The token in VARWALK_TOKEN is empty');
    await expect(token({ tokenFile: await fileWith(' \n') })).rejects.toThrow(/\(--token-file\) is empty/);
    for (const text of ['secret\nsecret', 'secret世界', 'secret'.repeat(1000)]) {
      await expect(token({}, { VARWALK_TOKEN: text })).rejects.toThrow(/^(?!.*secret).*must be one line/);
    }
  });
});
