/**
 * Pseudo-terminals. Node opens both ends itself, so they are close-on-exec and no child process, such
 * as another session's program, inherits them. Only the calls that Node lacks go through libc.
 */
import { closeSync, constants, openSync } from 'node:fs';
import { endianness } from 'node:os';
import koffi from 'koffi';

const libc = koffi.load(null);
const unlockpt = libc.func('int unlockpt(int fd)');
const ptsname = libc.func('const char *ptsname(int fd)');
const ioctl = libc.func('int ioctl(int fd, unsigned long request, ...)');
const tcgetattr = libc.func('int tcgetattr(int fd, void *modes)');
const tcsetattr = libc.func('int tcsetattr(int fd, int when, const void *modes)');
const tcflush = libc.func('int tcflush(int fd, int queue)');

const TCSANOW = 0;
const TCIFLUSH = 0;
/** More than any `struct termios`. */
const MODES_BYTES = 256;
const POWER = process.arch.startsWith('ppc');
const LOCAL_MODES_OFFSET = 12;
const END_OF_FILE_OFFSET = 21;
const ICANON = POWER ? 0x100 : 2;
const TIOCSWINSZ = POWER ? 0x80087467 : 0x5414;

export interface Pty {
  /** Non-blocking. */
  readonly master: number;
  /** Held open and never read: it keeps typed input waiting, and the master readable, between runs. */
  readonly slave: number;
  readonly path: string;
  /** Its `struct termios` when new. */
  readonly modes: Buffer;
}

export function openPty(): Pty {
  const flags = constants.O_RDWR | constants.O_NOCTTY;
  const master = openSync('/dev/ptmx', flags | constants.O_NONBLOCK);
  try {
    const path: string | null = unlockpt(master) === 0 ? ptsname(master) : null;
    if (path === null) throw new Error(`Cannot unlock a pseudo-terminal (errno ${koffi.errno()}).`);
    const modes = Buffer.alloc(MODES_BYTES);
    tcgetattr(master, modes);
    return { master, slave: openSync(path, flags), path, modes };
  } catch (error) {
    closeSync(master);
    throw error;
  }
}

export function resizePty(pty: Pty, columns: number, rows: number): void {
  ioctl(pty.master, TIOCSWINSZ, 'uint16_t *', Uint16Array.of(rows, columns, 0, 0));
}

/** The key that ends input, 0 if there is none; undefined unless the terminal gathers input by lines. */
export function endOfFileKey({ slave }: Pty): number | undefined {
  const modes = Buffer.alloc(MODES_BYTES);
  tcgetattr(slave, modes);
  const local =
    endianness() === 'LE' ? modes.readUInt32LE(LOCAL_MODES_OFFSET) : modes.readUInt32BE(LOCAL_MODES_OFFSET);
  return local & ICANON ? modes[END_OF_FILE_OFFSET] : undefined;
}

/** Discards unread input, and undoes raw mode and the like. */
export function resetPty({ slave, modes }: Pty): void {
  tcflush(slave, TCIFLUSH);
  tcsetattr(slave, TCSANOW, modes);
}
