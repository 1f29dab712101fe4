/** `varwalk dump`: one walk or snapshot, printed. */
import type { Session } from '../../engine/sessions/session.js';
import { quoted } from '../../models/errors.js';
import type { JsonStream } from '../../models/interface.js';
import { IVarSnapshot, type SnapshotRequest } from '../../models/interfaces/var-snapshot.js';
import { IVarListWalker, IVarWalker, type WalkNode } from '../../models/interfaces/var-walker.js';
import type { WalkSpec } from '../../models/interfaces/walk-request.js';
import type { Configuration } from '../configuration.js';
import { ExitCode, Failure, misuse, warn } from '../failure.js';
import { callsOf, debuggerOf } from '../local-sessions.js';
import { fieldsOf, type Reading } from '../reading-options.js';
import { whileStopped } from '../stopped-program.js';
import { FORMATS, type Format } from './formats.js';
import { type DumpFlags, SCAN_FLAGS, WALK_FLAGS } from './options.js';

const BATCH_NODES = 2000;

async function printWalk(session: Session, spec: WalkSpec, format: Format): Promise<void> {
  const walker = session.dynmods.lookup(spec.expression === undefined ? IVarListWalker : IVarWalker);
  const batch: WalkNode[] = [];
  let empty = true;
  let badRoot: WalkNode | undefined;
  const flush = (): void => {
    if (batch.length === 0) return;
    process.stdout.write(format.nodes(batch.splice(0), empty));
    empty = false;
  };
  const outcome = await walker.visitWalk(spec, (node) => {
    if (node.parent === 0 && node.kind === 'error' && !spec.scope) badRoot ??= node;
    if (batch.push(node) >= BATCH_NODES) flush();
  });
  flush();
  process.stdout.write(format.end(outcome, empty));

  const { status, detail = '' } = outcome;
  if (status === 'failed' || status === 'cancelled') throw new Failure(`The walk is unfinished. ${detail}`);
  if (status === 'truncated') warn([`The walk is truncated. ${detail}`.trim()]);
  if (badRoot) throw new Failure(`Cannot read ${quoted(badRoot.name)}: ${badRoot.value}`);
}

async function printSnapshot(
  session: Session,
  request: SnapshotRequest,
  format: 'json' | 'heapsnapshot',
  stop: AbortSignal,
): Promise<void> {
  const call = callsOf(IVarSnapshot, session, stop);
  const { id, status, detail, warnings = [] } = await call('takeSnapshot', request);
  // A process that was attached need not wait for the file.
  if (session.status.target?.kind === 'attach') await debuggerOf(session, stop)('detach', {});
  const file = (await call('exportSnapshot', { snapshot: id, format })) as JsonStream;
  for await (const chunk of file.jsonChunks) process.stdout.write(chunk);
  if (status !== 'complete') warn([`The walk is ${status}. ${detail}`]);
  if (warnings[0]) throw new Failure(warnings[0]);
}

export function dump(configuration: Configuration, reading: Reading, flags: DumpFlags): Promise<number> {
  const { format } = flags;
  const isSnapshot = format === 'plain' || format === 'heapsnapshot';
  if (isSnapshot && flags.offset !== undefined) throw misuse(`--format ${format} takes no --offset.`);
  return whileStopped(configuration, reading, flags, async (session, roots, stop) => {
    if (isSnapshot) {
      // What holds a program's memory is its pointers.
      const request = { ...roots, followPointers: format === 'heapsnapshot', ...fieldsOf(flags, SCAN_FLAGS) };
      await printSnapshot(session, request, format === 'plain' ? 'json' : format, stop);
    } else {
      const spec = { ...roots, ...fieldsOf(flags, WALK_FLAGS), notes: format === 'tree' };
      await printWalk(session, spec, FORMATS[format]());
    }
    return ExitCode.ok;
  });
}
