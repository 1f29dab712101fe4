import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { quoted, VarwalkError } from '../../models/errors.js';
import { Janitor } from '../system/processes/janitor.js';

const MAX_NAME_BYTES = 255;

/** A session's private folder, made on first use, and the uploads in it. */
export class SessionFolder {
  readonly #removed = new AbortController();
  #path: Promise<string> | undefined;
  #sweeper: Janitor | undefined;
  #uploadedBytes = 0;

  constructor(private readonly maxUploadMb: number) {}

  async path(): Promise<string> {
    if (this.#removed.signal.aborted) throw new VarwalkError('session_not_found', 'The session has ended.');
    this.#path ??= this.#make();
    return this.#path;
  }

  /** Streams a file to disk as an executable. A failed upload leaves nothing and counts for nothing. */
  async upload(
    name: string,
    body: AsyncIterable<Buffer>,
    declaredSize = 0,
  ): Promise<{ path: string; size: number }> {
    if (/[/\0]|^\.\.?$/.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES) {
      const detail = `${quoted(name)} is not a file name. Give one of up to ${MAX_NAME_BYTES} bytes, with no folder.`;
      throw new VarwalkError('invalid_request', detail);
    }
    this.#checkRoom(declaredSize);
    const folder = await mkdtemp(join(await this.path(), 'upload-'));
    const path = join(folder, name);
    let size = 0;
    const admit = (chunk: Buffer): Buffer => {
      this.#checkRoom(chunk.length);
      this.#uploadedBytes += chunk.length;
      size += chunk.length;
      return chunk;
    };
    async function* admitted(): AsyncGenerator<Buffer> {
      for await (const chunk of body) yield admit(chunk);
    }
    try {
      await pipeline(admitted, createWriteStream(path, { mode: 0o700 }), { signal: this.#removed.signal });
      if (size === 0)
        throw new VarwalkError('invalid_request', 'The upload is empty. Send the file as the body.');
      return { path, size };
    } catch (error) {
      this.#uploadedBytes -= size;
      await rm(folder, { recursive: true, force: true });
      if (this.#removed.signal.aborted) throw new VarwalkError('session_not_found', 'The session has ended.');
      if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error;
      throw new VarwalkError('too_large', "The server's disk is full. Free some space, or set TMPDIR.");
    }
  }

  async remove(): Promise<void> {
    this.#removed.abort();
    if (!this.#path) return;
    try {
      await rm(await this.#path, { recursive: true, force: true, maxRetries: 3 });
    } finally {
      await this.#sweeper?.dismiss();
    }
  }

  async #make(): Promise<string> {
    const path = await mkdtemp(join(tmpdir(), 'varwalk-'));
    this.#sweeper = new Janitor('read -r _; rm -rf -- "$1"', path);
    return path;
  }

  #checkRoom(more: number): void {
    if (this.#uploadedBytes + more <= this.maxUploadMb * 2 ** 20) return;
    throw new VarwalkError(
      'too_large',
      `A session's uploads may total ${this.maxUploadMb} MiB. Use a new session, or raise --max-upload-mb.`,
    );
  }
}
