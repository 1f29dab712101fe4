/** Gets GDB to a process on this machine. */
import { existsSync } from 'node:fs';
import { readlink } from 'node:fs/promises';
import { hasOwnFileSystem } from '../../../system/processes/proc.js';
import { attachObstacle } from '../../../system/processes/process-list.js';
import type { Engine } from '../engine.js';
import { refusal } from '../gdb/errors.js';
import { mi } from '../gdb/mi/quote.js';
import type { Arrival } from './arrival.js';
import type { TargetOf } from './checks.js';
import type { LibraryFiles } from './library-files.js';

/** The process's name for its program, and the file to read. One that has been rebuilt or deleted has no other. */
export async function programOf(pid: number): Promise<Record<'program' | 'file', string | undefined>> {
  const link = `/proc/${pid}/exe`;
  const program = await readlink(link).catch(() => undefined);
  return { program, file: program && (hasOwnFileSystem(pid) || !existsSync(program)) ? link : program };
}

/** The libraries' symbols are read first, so that the process stands still for as short a time as can be. */
export async function attach(
  engine: Engine,
  { pid }: TargetOf<'attach'>,
  libraries: LibraryFiles,
): Promise<Arrival> {
  const { gdb, context } = engine;
  const remedy =
    'Run varwalk as the same user, or with CAP_SYS_PTRACE; in a container add --cap-add SYS_PTRACE.';
  const warnings = await libraries.check();
  await gdb.ask('preload_symbols', { files: libraries.opened }, context.settings.loadTimeoutMs);
  const stoppedAt = new Date().toISOString();
  await libraries
    .loading(() => engine.sendSlow(mi('-target-attach', pid)))
    .catch(
      refusal(
        'attach_failed',
        (said) => `Cannot attach to process ${pid}: ${said} ${attachObstacle(pid) ?? remedy}`,
      ),
    );
  await gdb.ask('drop_preloaded_symbols');
  return { cause: { reason: 'attach' }, details: { stoppedAt }, warnings };
}
