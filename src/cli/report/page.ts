/** A report as text for people. Whatever is left out is counted. */
import { basename } from 'node:path';
import { describeWait, MAX_STACK_FRAMES, type StackGroup } from '../../models/stacks.js';
import type { Frame, Stop } from '../../models/status.js';
import { harmless } from '../node-text.js';
import { isFault, suspectsOf } from './findings.js';
import { frameText, stackLines } from './frames.js';
import type { Findings, Report } from './report.js';

const MAX_GROUPS = 12;
const MAX_DEADLOCKS = 5;
const MAX_CYCLE = 12;
const MAX_IDS = 8;
const MAX_WAITS = 3;
const MAX_VARIABLES = 12;
const MAX_MESSAGE_LINES = 8;
/** The kernel cuts a thread's name here. */
const NAME_LENGTH = 15;

function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function firstOf(lines: readonly string[], limit: number, noun: string): string[] {
  return lines.length > limit
    ? [...lines.slice(0, limit), `… and ${plural(lines.length - limit, `more ${noun}`)}`]
    : [...lines];
}

const indented = (line: string): string => `  ${line}`;

/** "SIGSEGV (Segmentation fault), at address 0x0", "std::out_of_range: no such key". */
function causeOf({ signal, description, exception, faultAddress }: Stop): string {
  const raised = signal && `${signal}${description && !exception ? ` (${description})` : ''}`;
  const { type = '', message } = exception ?? {};
  const thrown = message?.startsWith(type) ? message : [type, message].filter(Boolean).join(': ');
  return [raised, faultAddress && `at address ${faultAddress}`, thrown].filter(Boolean).join(', ');
}

class Page {
  readonly #groups = new Map<number, StackGroup>();
  readonly #threads: Map<number, Findings['threads'][number]>;

  constructor(
    private readonly findings: Findings,
    private readonly programName: string,
  ) {
    for (const group of findings.groups) for (const id of group.threads) this.#groups.set(id, group);
    this.#threads = new Map(findings.threads.map((thread) => [thread.id, thread]));
  }

  /** Unless a thread has named itself, it has the program's name, or in a core file GDB's label for it. */
  #ownName(id: number): string | undefined {
    const { name = '' } = this.#threads.get(id) ?? {};
    const isGiven = name !== this.programName.slice(0, NAME_LENGTH) && !/^(Thread|LWP|process) /.test(name);
    return isGiven && name ? JSON.stringify(name) : undefined;
  }

  #thread(id: number): string {
    return ['thread', id, this.#ownName(id)].filter(Boolean).join(' ');
  }

  #place(id: number): string {
    const frames = this.#groups.get(id)?.frames ?? [];
    const frame = frames.find(({ own }) => own) ?? frames[0];
    return frame ? `in ${frameText(frame)}` : 'at an unknown place';
  }

  fault(): string[] {
    const { stop } = this.findings;
    const cause = firstOf(causeOf(stop).split('\n'), MAX_MESSAGE_LINES, 'line');
    return [...cause, `${this.#thread(stop.threadId)}, ${this.#place(stop.threadId)}`].map(indented);
  }

  deadlocks(): string[][] {
    const { deadlocks, waits } = this.findings;
    const waitOf = new Map(waits.map((wait) => [wait.threadId, describeWait(wait)]));
    const blocks = deadlocks.slice(0, MAX_DEADLOCKS).map((cycle) => {
      const lines = cycle.map((id) => `${this.#thread(id)}, ${this.#place(id)}, ${waitOf.get(id)}`);
      return ['Deadlock:', ...firstOf(lines, MAX_CYCLE, 'thread').map(indented)];
    });
    const more = deadlocks.length - blocks.length;
    return more > 0 ? [...blocks, [`… and ${plural(more, 'more deadlock')}`]] : blocks;
  }

  #heading({ threads }: StackGroup): string {
    const [first = 0] = threads;
    const names = new Set(threads.map((id) => this.#ownName(id)));
    const name = names.size === 1 && this.#ownName(first) ? ` ${this.#ownName(first)}` : '';
    const { tid } = this.#threads.get(first) ?? {};
    if (threads.length === 1) return `Thread ${first}${name}${tid ? ` (tid ${tid})` : ''}`;
    return `${threads.length} threads${name}: ${threads.slice(0, MAX_IDS).join(', ')}${threads.length > MAX_IDS ? ', …' : ''}`;
  }

  #waits(group: StackGroup): string[] {
    const waiters = new Map<string, number[]>();
    for (const wait of this.findings.waits.filter(({ threadId }) => this.#groups.get(threadId) === group)) {
      const text = describeWait(wait);
      waiters
        .set(text, waiters.get(text) ?? [])
        .get(text)
        ?.push(wait.threadId);
    }
    const lines = [...waiters].map(([text, ids]) => {
      if (ids.length === group.threads.length) return ids.length > 1 ? `each ${text}` : text;
      return `${ids.length > 1 ? `each of ${ids.length}` : `thread ${ids[0]}`} ${text}`;
    });
    return firstOf(lines, MAX_WAITS, 'lock');
  }

  #locals(group: StackGroup, frame: Frame): string[] {
    const here = this.findings.locals.filter(
      ({ threadId, level }) => level === frame.level && this.#groups.get(threadId) === group,
    );
    return here.flatMap(({ threadId, variables }) => {
      const lines = firstOf(
        variables.map(({ name, value }) => `${name} = ${value}`),
        MAX_VARIABLES,
        'variable',
      );
      return group.threads.length > 1 && lines.length > 0
        ? [`in thread ${threadId}:`, ...lines.map(indented)]
        : lines;
    });
  }

  groups(): string[][] {
    const { findings } = this;
    const first = suspectsOf(findings, findings.stop).flatMap((id) => this.#groups.get(id) ?? []);
    const ordered = [...new Set([...first, ...findings.groups])];
    const blocks = ordered
      .slice(0, MAX_GROUPS)
      .map((group) => [
        this.#heading(group),
        ...[
          ...this.#waits(group),
          ...stackLines(group.frames, (frame) => this.#locals(group, frame)),
          ...(group.more ? [`… and frames beyond the first ${MAX_STACK_FRAMES}`] : []),
          ...(group.unwindError ? [`The stack cannot be followed further: ${group.unwindError}`] : []),
        ].map(indented),
      ]);
    const left = ordered.slice(MAX_GROUPS).flatMap(({ threads }) => threads).length;
    return left > 0
      ? [...blocks, [`… and ${plural(left, 'more thread')}, which --format json lists.`]]
      : blocks;
  }
}

function headline(report: Report, subject: string): string {
  const { target, stop, threads = [], exitCode, exitSignal, hungAfterSeconds, pausedMs } = report;
  const count = plural(threads.length, 'thread');
  if (target.kind === 'attach')
    return `${subject}, process ${target.pid}, has ${count}. It was paused for ${pausedMs} ms, and is let go.`;
  if (target.kind === 'core')
    return `${subject} had ${count} when ${target.core} was written${stop && isFault(stop) ? ':' : '.'}`;
  if (hungAfterSeconds !== undefined)
    return `${subject} had not ended after ${hungAfterSeconds} s, and is killed. It has ${count}.`;
  const end = exitSignal ? `was killed by ${exitSignal}` : `exited with code ${exitCode}`;
  return stop ? `${subject} ${end}, after:` : `${subject} ${end}, which leaves no stack to look at.`;
}

function otherFaults({ otherFaults = [], otherFaultCount = 0 }: Report): string[] {
  if (otherFaultCount === 0) return [];
  const lines = otherFaults.map((stop) =>
    indented(`thread ${stop.threadId}: ${causeOf(stop).replace(/\n.*/s, ' …')}`),
  );
  return [
    `It also had ${plural(otherFaultCount, 'other fault')}${otherFaultCount > lines.length ? ', beginning with' : ''}:`,
    ...lines,
  ];
}

/** Empty for a program that simply exited. */
export function pageOf(report: Report): string {
  const { target, stop, exitSignal, hungAfterSeconds, warnings = [] } = report;
  if (!stop && !exitSignal) return '';
  const name = basename(target.program ?? 'The program');
  const page = stop && new Page(report as Findings, name);
  const showsFault = stop && isFault(stop) && hungAfterSeconds === undefined;
  const blocks = [
    [headline(report, name), ...(showsFault ? (page?.fault() ?? []) : [])],
    warnings.map((warning) => `Warning: ${warning}`),
    ...(page?.deadlocks() ?? []),
    otherFaults(report),
    ...(page?.groups() ?? []),
  ];
  return `${blocks
    .filter((block) => block.length > 0)
    .map((block) => block.map(harmless).join('\n'))
    .join('\n\n')}\n`;
}
