/** `varwalk diff`: what differs between two dumps, with the exit codes of diff. */
import { nodeFromJson } from '../../client/walks/node.js';
import type { Change } from '../../models/interfaces/var-snapshot.js';
import { compareSnapshots } from '../../models/snapshot/changes.js';
import { ExitCode, misuse, warn } from '../failure.js';
import { harmless, nodeLine, shortType, valueText } from '../node-text.js';
import { readDump } from './dump-file.js';
import type { DiffFlags } from './options.js';

function changeLine({ label, ...change }: Change): string {
  const [before, after] = [change.before, change.after].map((node) => node && nodeFromJson(node));
  if (!before || !after)
    return `${after ? '+' : '-'} ${nodeLine(label, (after ?? before) as NonNullable<typeof after>)}`;
  const [old, now] = [before, after].map(
    (node) =>
      [valueText(node), before.type !== after.type && `(${shortType(node.type)})`]
        .filter(Boolean)
        .join(' ') || node.kind,
  );
  return harmless(`~ ${label}: ${old} -> ${now}`);
}

export async function diff(beforePath: string, afterPath: string, flags: DiffFlags): Promise<number> {
  if (beforePath === '-' && afterPath === '-') throw misuse('Only one of the two dumps can be stdin.');
  const before = await readDump(beforePath, flags.ignoreAddresses === true);
  const after = await readDump(afterPath, flags.ignoreAddresses === true);
  const { changes, items } = compareSnapshots(before.snapshot, after.snapshot, flags.maxChanges);
  const lacks = [before.lack, after.lack].flatMap((lack) =>
    lack ? `${lack} What it lacks is not compared.` : [],
  );
  if (items.length < changes)
    lacks.push(`Of ${changes} changes, ${items.length} are listed. Raise --max-changes for more.`);

  if (flags.format === 'json') {
    const outcome =
      lacks.length > 0 ? { status: 'truncated', detail: lacks.join(' ') } : { status: 'complete' };
    process.stdout.write(`${JSON.stringify({ ...outcome, changes, items })}\n`);
  } else for (const change of items) process.stdout.write(`${changeLine(change)}\n`);
  warn(lacks);
  return changes === 0 ? ExitCode.ok : ExitCode.different;
}
