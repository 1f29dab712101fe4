/** The token and the TLS key. No message here shows either. */
import { randomBytes } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { messageOf, quoted } from '../models/errors.js';
import type { AppOptions } from '../server/app.js';
import { type Configuration, TOKEN_VARIABLE } from './configuration.js';
import { misuse } from './failure.js';
import { readUserFile } from './user-files.js';

const MAX_TOKEN_LENGTH = 4096;

export interface Token {
  readonly text: string;
  /** The user chose it, and so knows it. */
  readonly given: boolean;
}

function givenToken(untrimmed: string, source: string): Token {
  const text = untrimmed.trim();
  if (!text) throw misuse(`The token in ${source} is empty. Give one, or leave it out to get a random one.`);
  if (!/^[ -~]+$/.test(text) || text.length > MAX_TOKEN_LENGTH) {
    throw misuse(
      `The token in ${source} must be one line of at most ${MAX_TOKEN_LENGTH} ASCII characters, since it travels in a header.`,
    );
  }
  return { text, given: true };
}

export async function chooseToken({ settings, sources, token }: Configuration): Promise<Token> {
  const { tokenFile = '' } = settings;
  const source = sources.tokenFile;
  if (token !== undefined && source?.layer === 'variable') {
    throw misuse(`Both ${TOKEN_VARIABLE} and ${source.name} are set. Keep one.`);
  }
  if (token !== undefined && source?.layer !== 'flag') return givenToken(token, TOKEN_VARIABLE);
  if (!source) return { text: randomBytes(24).toString('base64url'), given: false };
  return givenToken(await readUserFile(tokenFile, source.name), `${quoted(tokenFile)} (${source.name})`);
}

export async function readTls({ settings, sources }: Configuration): Promise<AppOptions['tls']> {
  const { tlsCert, tlsKey } = sources;
  if (!tlsCert && !tlsKey) return undefined;
  if (!tlsCert || !tlsKey) {
    throw misuse(`${(tlsCert ?? tlsKey)?.name} needs ${tlsCert ? '--tls-key' : '--tls-cert'} too.`);
  }
  const cert = await readUserFile(settings.tlsCert ?? '', tlsCert.name);
  const key = await readUserFile(settings.tlsKey ?? '', tlsKey.name);
  const attempts = [
    [{ cert }, `${tlsCert.name} is not a PEM certificate`],
    [{ key }, `${tlsKey.name} is not a PEM private key with no passphrase`],
    [{ cert, key }, `${tlsKey.name} is not the key of the certificate in ${tlsCert.name}`],
  ] as const;
  for (const [parts, complaint] of attempts) {
    try {
      if (Object.values(parts).includes('')) throw new Error('the file is empty');
      createSecureContext(parts);
    } catch (error) {
      throw misuse(`${complaint}: ${(error as { reason?: string }).reason ?? messageOf(error)}.`);
    }
  }
  return { cert, key };
}
