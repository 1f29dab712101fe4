import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { decodeTextFile } from '../engine/system/text-files.js';
import { quoted } from '../models/errors.js';
import { misuse, reasonOf } from './failure.js';

const MAX_BYTES = 2 ** 20;

/** A settings, token or PEM file, which may be a pipe. `source` says who named it. */
export async function readUserBytes(path: string, source: string): Promise<Buffer> {
  const bytes = await buffer(createReadStream(path, { end: MAX_BYTES })).catch((error) => {
    throw misuse(`Cannot read ${quoted(path)} (${source}): ${reasonOf(error)}.`);
  });
  if (bytes.length > MAX_BYTES) throw misuse(`${quoted(path)} (${source}) is above the limit of 1 MiB.`);
  return bytes;
}

/** For a file of which only the ASCII counts. */
export async function readUserFile(path: string, source: string): Promise<string> {
  return decodeTextFile(await readUserBytes(path, source)).text;
}
