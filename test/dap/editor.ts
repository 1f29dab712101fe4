/** Microsoft's test client on the built `varwalk dap`. Every message that it gets is checked against the protocol. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { expect, onTestFinished } from 'vitest';
import { Client, parseLink } from '../../src/client/index.js';
import type { Json } from '../support/contract.js';
import { compile, lineOf, sourceOf } from '../support/programs.js';
import { MAIN } from '../support/server.js';
import { violation } from './schema.js';

export class TestEditor extends DebugClient {
  readonly child = spawn(process.execPath, [MAIN, 'dap'], {
    env: { ...process.env, XDG_CONFIG_HOME: '/nonexistent' },
  });
  readonly exited = once(this.child, 'exit').then(([code]) => code);
  readonly messages: Json[] = [];
  stderr = '';
  /** How many of each event `next` has given. */
  readonly #taken = new Map<string, number>();

  constructor(readonly traits: object = {}) {
    super('', '', 'varwalk');
    const inner = this as Json;
    const dispatch = inner.dispatch.bind(this);
    inner.dispatch = (body: string) => {
      this.messages.push(JSON.parse(body));
      dispatch(body);
    };
    this.child.stdin.on('error', () => {});
    this.child.stderr.on('data', (text) => {
      this.stderr += text;
    });
    this.connect(this.child.stdout, this.child.stdin);
  }

  async ask(command: string, args: object = {}): Promise<Json> {
    return (await this.customRequest(command, args)).body;
  }

  all(event: string): Json[] {
    return this.messages.filter((message) => message.event === event).map(({ body }) => body ?? {});
  }

  /** The first such event that this has not given yet. */
  async next(event: string): Promise<Json> {
    const index = this.#taken.get(event) ?? 0;
    this.#taken.set(event, index + 1);
    if (this.all(event).length <= index) await once(this, event, { signal: AbortSignal.timeout(60_000) });
    return this.all(event)[index];
  }

  output(...categories: string[]): string {
    return this.all('output')
      .map(({ category, output }) => (categories.includes(category) ? output : ''))
      .join('');
  }

  /** Up to the point where breakpoints are set. */
  async open(request: 'launch' | 'attach', configuration: object): Promise<void> {
    await this.initializeRequest({ adapterID: 'varwalk', pathFormat: 'path', ...this.traits });
    await Promise.all([this.ask(request, configuration), this.next('initialized')]);
  }

  async breakAt(source: string, tags: Record<string, object>, path = sourceOf(source)): Promise<Json[]> {
    const breakpoints = Object.entries(tags).map(([tag, more]) => ({ line: lineOf(source, tag), ...more }));
    return (await this.ask('setBreakpoints', { source: { path }, breakpoints })).breakpoints;
  }

  /** Launches a program and gives its first stop, at the line tagged `@tag`. */
  async stopAt(source: string, tag: string, configuration: object = {}): Promise<Json> {
    await this.open('launch', { program: await compile(source), ...configuration });
    await this.breakAt(source, { [tag]: {} });
    return this.go('configurationDone');
  }

  /** Sends a request that moves the program, and gives the next stop with its innermost `frame`. */
  async go(command: string, args: object = {}): Promise<Json> {
    await this.ask(command, { threadId: this.all('stopped').at(-1)?.threadId, ...args });
    return this.stopped();
  }

  async stopped(): Promise<Json> {
    const stop = await this.next('stopped');
    return {
      ...stop,
      frame: (await this.ask('stackTrace', { threadId: stop.threadId, levels: 1 })).stackFrames[0],
    };
  }

  async value(expression: string, context = 'hover', more: object = {}): Promise<string> {
    return (await this.ask('evaluate', { expression, context, ...more })).result;
  }

  async children({ variablesReference }: Json, more: object = {}): Promise<Json[]> {
    return (await this.ask('variables', { variablesReference, ...more })).variables;
  }

  /** The same session, through the link that the console has printed. */
  page() {
    const link = /http:\S+/.exec(this.output('console'))![0];
    return { link, session: new Client(link).session(parseLink(link).session!) };
  }

  async close(): Promise<void> {
    this.child.stdin.end();
    await this.exited;
    expect(this.messages.flatMap((message) => violation(message) ?? [])).toEqual([]);
  }
}

/** One that leaves when the test ends. */
export function editorForTest(traits?: object): TestEditor {
  const editor = new TestEditor(traits);
  onTestFinished(() => editor.close());
  return editor;
}

export function byName(variables: Json[]): Record<string, Json> {
  return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
}
