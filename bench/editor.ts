/** varwalk as a debug adapter, against cdt-gdb-adapter. One client drives both, as an editor does. */
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { descendantsOf, sendSignal } from '../src/engine/system/processes/proc.js';
import { FrameReader, frame } from '../src/models/dap-framing.js';
import { duration, figure, median, repeated, table, timed, verdict } from './figures.js';
import { LOOP_LINE, PROGRAM, ROOT, SOURCE, STEP_ELEMENTS, STEPS } from './program.js';

const LAUNCHES = 11;
const MILLION = 1_000_000;
const PAGE = 100;
/** cdt-gdb-adapter lists a whole array whatever page is asked for. It is given up after this long. */
const PATIENCE_MS = 30_000;

interface Contender {
  readonly command: readonly string[];
  launch(elements: number): object;
}

const CDT: Contender = {
  command: [join(ROOT, 'bench/node_modules/cdt-gdb-adapter/dist/debugAdapter.js')],
  launch: (elements) => ({
    program: PROGRAM,
    arguments: `${elements}`,
    initCommands: ['set max-value-size unlimited'],
  }),
};
const VARWALK: Contender = {
  command: [join(ROOT, 'dist/server/main.js'), 'dap'],
  launch: (elements) => ({ program: PROGRAM, args: [`${elements}`] }),
};

class Editor {
  readonly #child;
  readonly #messages = new EventEmitter();
  #seq = 0;

  constructor(private readonly contender: Contender) {
    this.#child = spawn(process.execPath, contender.command, { stdio: ['pipe', 'pipe', 'inherit'] });
    const reader = new FrameReader();
    this.#child.stdout.on('data', (bytes: Buffer) => {
      for (const message of reader.push(bytes))
        this.#messages.emit(`${message.event ?? message.request_seq}`, message);
    });
  }

  /** Runs to a line, or without one to `ready`. */
  async launch(elements: number, line?: number): Promise<void> {
    const traits = {
      adapterID: 'gdb',
      pathFormat: 'path',
      linesStartAt1: true,
      supportsVariablePaging: true,
    };
    await this.ask('initialize', traits);
    const initialized = once(this.#messages, 'initialized');
    const launched = this.ask('launch', this.contender.launch(elements));
    await Promise.race([initialized, launched.then(() => initialized)]);
    await (line === undefined
      ? this.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'ready' }] })
      : this.ask('setBreakpoints', { source: { path: SOURCE }, breakpoints: [{ line }] }));
    await Promise.all([this.move('configurationDone'), launched]);
  }

  async move(command: string): Promise<void> {
    await Promise.all([once(this.#messages, 'stopped'), this.ask(command, { threadId: 1 })]);
  }

  /** What an editor fetches at each stop: the stack, a frame's scopes, and its locals. */
  async locals(): Promise<Dap.Variable[]> {
    const { stackFrames } = await this.ask<Dap.StackTraceResponse>('stackTrace', { threadId: 1, levels: 20 });
    const { scopes } = await this.ask<Dap.ScopesResponse>('scopes', { frameId: stackFrames[0]?.id });
    return this.variables({ variablesReference: scopes[0]?.variablesReference ?? 0 });
  }

  async variables(args: Dap.VariablesArguments): Promise<Dap.Variable[]> {
    return (await this.ask<Dap.VariablesResponse>('variables', args)).variables;
  }

  async ask<R extends Dap.Response>(command: string, args: object): Promise<R['body']> {
    const seq = ++this.#seq;
    this.#child.stdin.write(frame({ seq, type: 'request', command, arguments: args }));
    const [response] = (await once(this.#messages, `${seq}`)) as [R];
    if (!response.success) throw new Error(`${command} was refused: ${response.message}`);
    return response.body;
  }

  /** An adapter may be too busy to disconnect. */
  async end(): Promise<void> {
    const pid = this.#child.pid as number;
    const exited = once(this.#child, 'exit');
    for (const one of [pid, ...descendantsOf(pid)]) sendSignal(one, 'SIGKILL');
    await exited;
  }
}

async function withEditor<T>(contender: Contender, work: (editor: Editor) => Promise<T>): Promise<T> {
  const editor = new Editor(contender);
  return work(editor).finally(() => editor.end());
}

/** From before the adapter's process exists. */
async function launchMs(contender: Contender): Promise<number> {
  const start = performance.now();
  return withEditor(contender, (editor) =>
    editor.launch(STEP_ELEMENTS).then(() => performance.now() - start),
  );
}

function stepMs(contender: Contender): Promise<number[]> {
  return withEditor(contender, async (editor) => {
    await editor.launch(STEP_ELEMENTS, LOOP_LINE);
    await editor.ask('setBreakpoints', { source: { path: SOURCE }, breakpoints: [] });
    return repeated(STEPS, async () => {
      const { ms, result } = await timed(() => editor.move('next').then(() => editor.locals()));
      if (!result.some(({ name }) => name === 'particles')) throw new Error('The locals are missing.');
      return ms;
    });
  });
}

/** The first request for that page at a stop. Undefined if it was given up. */
function pageMs(contender: Contender, container: string, start: number): Promise<number | undefined> {
  return withEditor(contender, async (editor) => {
    await editor.launch(MILLION);
    const { stackFrames } = await editor.ask<Dap.StackTraceResponse>('stackTrace', {
      threadId: 1,
      levels: 2,
    });
    const request = { expression: container, frameId: stackFrames[1]?.id, context: 'watch' };
    const { variablesReference } = await editor.ask<Dap.EvaluateResponse>('evaluate', request);
    const page = timed(() => editor.variables({ variablesReference, filter: 'indexed', start, count: PAGE }));
    const done = await Promise.race([page, sleep(PATIENCE_MS, undefined, { ref: false })]);
    if (done && !done.result.some(({ name }) => name.includes(`${start + PAGE - 1}`))) {
      throw new Error(`The page of ${container} at ${start} lacks its last element.`);
    }
    return done?.ms;
  });
}

function row(task: string, theirs: number | undefined, ours: number | undefined, goal: number): string[] {
  const ratio = (theirs ?? PATIENCE_MS) / (ours ?? Infinity);
  const time = (ms: number | undefined): string =>
    ms === undefined ? `over ${duration(PATIENCE_MS)}` : duration(ms);
  const times = `${theirs === undefined ? 'over ' : ''}${ratio < 2 ? ratio.toFixed(2) : figure(ratio)}×`;
  return [
    task,
    time(theirs),
    `${time(ours)} (${times})`,
    verdict(goal === 1 ? 'no slower' : `${goal}×`, ratio >= goal),
  ];
}

/** The contenders take turns, so that a change in the machine's load falls on both. */
async function compared(
  task: string,
  rounds: number,
  measure: (contender: Contender) => Promise<number | number[]>,
): Promise<string[]> {
  const pairs = await repeated(rounds, async () => ({
    theirs: await measure(CDT),
    ours: await measure(VARWALK),
  }));
  return row(
    task,
    median(pairs.flatMap(({ theirs }) => theirs)),
    median(pairs.flatMap(({ ours }) => ours)),
    1,
  );
}

export async function editor(): Promise<string> {
  const rows = [
    await compared('Start the adapter, and launch to the first stop', LAUNCHES, launchMs),
    await compared('A step, with its stack and locals', 3, stepMs),
  ];
  const slowestPage = async (container: string): Promise<number> => {
    const times: number[] = [];
    for (const start of [0, MILLION / 2, MILLION - PAGE])
      times.push((await pageMs(VARWALK, container, start)) ?? Infinity);
    return Math.max(...times);
  };
  const task = (kind: string): string =>
    `The slowest of the first, middle and last page of a ${kind} of a million`;
  // It opens no standard container, so it is given the vector's storage as an array. Every page costs it the same.
  const theirs = await pageMs(CDT, `particles._M_impl._M_start[0]@${MILLION}`, 0);
  rows.push(row(task('vector'), theirs, await slowestPage('particles'), 20));
  rows.push([task('map'), 'cannot open it', duration(await slowestPage('names')), '']);
  return table(['In an editor', 'cdt-gdb-adapter', '`varwalk dap`', 'Goal'], rows);
}
