/** cdt-gdb-adapter, driven over DAP as an editor drives it. */
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { PROGRAM, ROOT, SOURCE } from './program.js';

const ADAPTER = join(ROOT, 'bench/node_modules/cdt-gdb-adapter/dist/debugAdapter.js');

export class CdtAdapter {
  readonly #child: ChildProcessByStdio<Writable, Readable, null>;
  readonly #messages = new EventEmitter();
  #input = Buffer.alloc(0);
  #seq = 0;

  private constructor() {
    this.#child = spawn(process.execPath, [ADAPTER], { stdio: ['pipe', 'pipe', 'ignore'] });
    this.#child.stdout.on('data', (bytes: Buffer) => this.#receive(bytes));
  }

  /** An adapter that has started up and has no program yet. */
  static async start(): Promise<CdtAdapter> {
    const adapter = new CdtAdapter();
    await adapter.#ask('initialize', { adapterID: 'gdb', pathFormat: 'path', linesStartAt1: true });
    return adapter;
  }

  /** Runs to a line, or without one to `ready`. The breakpoint is gone afterwards. */
  async launch(line?: number, elements?: number): Promise<void> {
    const initialized = once(this.#messages, 'initialized');
    const launched = this.#ask('launch', { program: PROGRAM, arguments: `${elements ?? ''}` });
    await initialized;
    const setBreakpoints = (wanted: boolean): Promise<unknown> =>
      line === undefined
        ? this.#ask('setFunctionBreakpoints', { breakpoints: wanted ? [{ name: 'ready' }] : [] })
        : this.#ask('setBreakpoints', { source: { path: SOURCE }, breakpoints: wanted ? [{ line }] : [] });
    await setBreakpoints(true);
    await Promise.all([once(this.#messages, 'stopped'), this.#ask('configurationDone', {}), launched]);
    if (line !== undefined) await setBreakpoints(false);
  }

  async next(): Promise<void> {
    await Promise.all([once(this.#messages, 'stopped'), this.#ask('next', { threadId: 1 })]);
  }

  /** The reference of a frame's locals. */
  async locals(): Promise<number> {
    const { scopes } = await this.#ask<Dap.ScopesResponse>('scopes', { frameId: await this.#frame(0) });
    return (scopes[0] as Dap.Scope).variablesReference;
  }

  /** The reference of an expression's children, in `main`. */
  async evaluate(expression: string): Promise<number> {
    const request = { expression, frameId: await this.#frame(1), context: 'watch' };
    return (await this.#ask<Dap.EvaluateResponse>('evaluate', request)).variablesReference;
  }

  /** Expands that many levels, one node after another, and counts the variables. */
  async expand(variablesReference: number, levels = Number.POSITIVE_INFINITY): Promise<number> {
    const { variables } = await this.#ask<Dap.VariablesResponse>('variables', { variablesReference });
    let count = variables.length;
    for (const { variablesReference: inner, value } of variables) {
      if (inner > 0 && levels > 1 && value !== '0x0') count += await this.expand(inner, levels - 1);
    }
    return count;
  }

  async stop(): Promise<void> {
    const exited = once(this.#child, 'exit');
    await this.#ask('disconnect', { terminateDebuggee: true });
    this.#child.kill();
    await exited;
  }

  async #frame(level: number): Promise<number> {
    const { stackFrames } = await this.#ask<Dap.StackTraceResponse>('stackTrace', {
      threadId: 1,
      levels: level + 1,
    });
    return (stackFrames[level] as Dap.StackFrame).id;
  }

  async #ask<R extends Dap.Response>(command: string, args: object): Promise<R['body']> {
    const seq = ++this.#seq;
    const json = JSON.stringify({ seq, type: 'request', command, arguments: args });
    this.#child.stdin.write(`Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
    const [response] = (await once(this.#messages, `${seq}`)) as [R];
    if (!response.success) throw new Error(`cdt-gdb-adapter refused ${command}: ${response.message}`);
    return response.body;
  }

  #receive(bytes: Buffer): void {
    this.#input = Buffer.concat([this.#input, bytes]);
    for (;;) {
      const header = /^Content-Length: (\d+)\r\n\r\n/.exec(this.#input.toString('latin1', 0, 64));
      const end = header ? header[0].length + Number(header[1]) : Number.POSITIVE_INFINITY;
      if (!header || this.#input.length < end) return;
      const message = JSON.parse(this.#input.toString('utf8', header[0].length, end)) as
        | Dap.Response
        | Dap.Event;
      this.#input = this.#input.subarray(end);
      this.#messages.emit('event' in message ? message.event : `${message.request_seq}`, message);
    }
  }
}
