/** All threads at a glance: their stacks, and who waits for whom. */
import { address, array, choice, flag, integer, optional, record, type Shape, text } from './schema.js';
import { Frame } from './status.js';

/** How many of each thread's innermost frames are compared and listed. */
export const MAX_STACK_FRAMES = 256;

export const StackGroup = record(
  {
    threads: array(integer("A thread's id.")),
    frames: array(Frame, {
      description: 'Innermost first. They have no `args`, which differ between threads.',
    }),
    more: flag(`Whether the stack goes on beyond ${MAX_STACK_FRAMES} frames.`),
    unwindError: optional(text('Why the debugger could not follow the stack to its end.')),
  },
  { title: 'StackGroup', description: 'Threads that have the same stack.' },
);
export type StackGroup = Shape<typeof StackGroup>;

export const Wait = record(
  {
    threadId: integer('The thread that waits.'),
    kind: choice(
      ['mutex', 'rwlock', 'join', 'condition', 'semaphore', 'barrier', 'futex'],
      'What it waits for; `futex` if no more is known.',
    ),
    lock: address(
      "The lock; for a join, the other thread's `pthread_t`. Where its start is not known, the word within it that is waited on.",
    ),
    name: optional(text("The lock's name, if it is a global or static variable or lies in one.")),
    owner: optional(
      integer('The thread that holds the lock, or is being joined. Absent unless that is certain.'),
    ),
    ownerTid: optional(
      integer("In place of `owner`: the holder's kernel id, if it has ended or is in another process."),
    ),
    timed: flag('Whether the wait has a time limit. Such a wait is never part of a deadlock.'),
  },
  { title: 'Wait', description: 'A thread that is blocked on a lock or on another thread.' },
);
export type Wait = Shape<typeof Wait>;

export const Stacks = record(
  {
    groups: array(StackGroup, { description: 'Each thread is in one. The largest comes first.' }),
    waits: array(Wait),
    deadlocks: array(array(integer("A thread's id.")), {
      description: 'Cycles: each thread waits for the next, and the last for the first.',
    }),
    warnings: array(text('What could not be examined.')),
  },
  { title: 'Stacks' },
);
export type Stacks = Shape<typeof Stacks>;

const NOUNS: Readonly<Record<Wait['kind'], string>> = {
  mutex: 'mutex',
  rwlock: 'read-write lock',
  join: 'thread',
  condition: 'condition variable',
  semaphore: 'semaphore',
  barrier: 'barrier',
  futex: 'futex',
};

/** A wait in words, without its subject: "waits for mutex B, held by thread 3". */
export function describeWait({ kind, lock, name, owner, ownerTid, timed }: Wait): string {
  const waits = timed ? 'waits, with a time limit,' : 'waits';
  if (kind === 'join' && owner !== undefined) return `${waits} for thread ${owner} to end`;
  const awaited = `${waits} for ${NOUNS[kind]} ${name ?? lock}`;
  if (owner !== undefined) return `${awaited}, held by thread ${owner}`;
  if (ownerTid === undefined) return awaited;
  return `${awaited}, held by kernel thread ${ownerTid}, which has ended or is in another process`;
}
