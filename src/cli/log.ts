/** The log on stderr. A reader that is slow, stuck or gone never holds up a session. */
import { createWriteStream } from 'node:fs';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Logger, pino } from 'pino';

/** Lines that would wait behind this much are counted and dropped. */
const MAX_WAITING_BYTES = 16 * 2 ** 20;
/** At exit, how long a reader has to take the rest. */
const FLUSH_MS = 5000;

export interface Log {
  readonly logger: Logger;
  flush(): Promise<void>;
}

/** Node's own stderr is asynchronous for a pipe, but not for a file or a terminal. */
function asynchronousStderr(): Writable {
  const isPipe = process.stderr instanceof Socket && !process.stderr.isTTY;
  return isPipe ? process.stderr : createWriteStream('', { fd: 2, autoClose: false });
}

/** Settles when all that was written has been taken, or never will be. */
export function flushed(stream: Writable): Promise<void> {
  return new Promise((resolve) => (stream.writable ? stream.write('', () => resolve()) : resolve()));
}

/** The same for diagnostics, which are not worth waiting for without end. */
export function flushedSoon(stream: Writable): Promise<void> {
  return Promise.race([flushed(stream), sleep(FLUSH_MS, undefined, { ref: false })]);
}

export function openLog(level: string, stream = asynchronousStderr()): Log {
  let dropped = 0;
  stream.on('error', () => {});
  stream.on('drain', () => {
    if (dropped > 0) logger.warn({ dropped }, 'log lines were dropped: stderr is not read fast enough');
    dropped = 0;
  });
  const write = (line: string): void => {
    if (stream.writableLength > MAX_WAITING_BYTES) dropped++;
    else if (stream.writable) stream.write(line);
  };
  const logger = pino({ level }, { write });
  return { logger, flush: () => flushedSoon(stream) };
}
