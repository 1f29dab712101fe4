/** Tells the editor what happens in the session, whoever has caused it. */
import type { SessionEvent } from '../client/index.js';
import { messageOf } from '../models/errors.js';
import type { Status, Stop } from '../models/status.js';
import type { Debuggee } from './debuggee.js';
import { moduleOf } from './modules.js';
import { stoppedEvent } from './stops.js';

export class Reporter {
  /** Whether the next stop at a location is the one that `stopAtEntry` asks for. */
  seeksEntry = false;
  /** A carriage return that the next output may turn into a line end. */
  #carriageReturn = '';
  #processAnnounced = false;
  #recordingAsked = false;
  #terminated = false;

  constructor(readonly debuggee: Debuggee) {}

  async report({ event, payload }: SessionEvent): Promise<void> {
    const { editor, session, sources, breakpoints, variables, status } = this.debuggee;
    switch (event) {
      case 'running':
        return this.#running();
      case 'stopped':
        return this.#stopped(payload);
      case 'exited':
        return this.show({ state: 'exited', ...payload });
      case 'state.changed':
        return this.#changed(payload);
      case 'gap':
        await breakpoints.catchUp();
        return this.show(await session.status());
      case 'values.changed':
        if (status.stop && editor.traits.supportsInvalidatedEvent && !variables.watchHasActed) {
          editor.send('invalidated', { areas: ['variables'] });
        }
        return;
      case 'output':
        return this.#print(payload.text);
      case 'console':
        return this.#printConsole(payload.text);
      case 'warning':
        return editor.warn(payload.message);
      case 'draining':
        return editor.warn('The server is shutting down, and will end this session.');
      case 'breakpoint.changed':
        return breakpoints.notice(payload.change, payload.breakpoint);
      case 'breakpoint.log': {
        const { file, line } = breakpoints.locationOf(payload.breakpoint) ?? {};
        const at = file && line && { source: sources.editorSource(file), line: sources.editorLine(line) };
        return editor.send('output', { category: 'console', output: `${payload.text}\n`, ...at });
      }
      case 'thread.changed':
        return editor.send('thread', {
          reason: payload.change === 'created' ? 'started' : 'exited',
          threadId: payload.threadId,
        });
      case 'library.changed':
        return editor.send('module', {
          reason: payload.change === 'loaded' ? 'new' : 'removed',
          module: moduleOf(payload.library),
        });
    }
  }

  /** Brings the editor up to a status that it has seen no event for. */
  async show(status: Status): Promise<void> {
    const { debuggee } = this;
    if (!debuggee.configured) return;
    if (status.state === 'running') return this.#running();
    if (status.stop) return this.#stopped(status.stop);
    if (status.state !== 'exited') return this.#changed(status);
    debuggee.forgetStop();
    debuggee.status = status;
    this.#print('\r');
    if (status.exitSignal) debuggee.editor.say(`The program was ended by ${status.exitSignal}.`);
    if (status.exitCode !== undefined) debuggee.editor.send('exited', { exitCode: status.exitCode });
    this.terminated();
  }

  /** The next process is a new one. */
  restarting(): void {
    this.#processAnnounced = this.#recordingAsked = this.#terminated = false;
  }

  terminated(): void {
    if (!this.#terminated) this.debuggee.editor.send('terminated');
    this.#terminated = true;
  }

  /** Once for each process. This is also when it is known whether steps can go back. */
  async #announceProcess(): Promise<void> {
    if (this.#processAnnounced) return;
    this.#processAnnounced = true;
    const { editor, session, configuration } = this.debuggee;
    const { target, recording = false } = await session.status();
    this.debuggee.amendCapabilities({ supportsStepBack: recording || configuration.record });
    editor.send('process', {
      name: target?.program ?? target?.address ?? 'program',
      systemProcessId: target?.pid,
      isLocalProcess:
        configuration.link === undefined && (target?.kind === 'launch' || target?.kind === 'attach'),
      startMethod: configuration.target?.kind === 'launch' ? 'launch' : 'attach',
    });
  }

  async #running(): Promise<void> {
    const { debuggee } = this;
    const { stop } = debuggee.status;
    if (!debuggee.configured) return;
    debuggee.forgetStop();
    debuggee.status = { state: 'running' };
    if (stop && !debuggee.resumedByEditor) {
      debuggee.editor.send('continued', { threadId: stop.threadId, allThreadsContinued: true });
    }
    debuggee.resumedByEditor = false;
    await this.#announceProcess();
  }

  /** True if the stop is not the end of the editor's step, and the program has been sent on. */
  async #leftLibrary({ reason, threadId, frame }: Stop): Promise<boolean> {
    const { session, leavesLibraries } = this.debuggee;
    this.debuggee.leavesLibraries = false;
    if (!leavesLibraries || reason !== 'step' || frame.own !== false) return false;
    const { items, more } = await session.debugger.listFrames({ threadId });
    const returnsToOwn = more || items.some(({ own }) => own);
    await session.debugger.exec(
      returnsToOwn ? { action: 'next', threadId, ownCode: true } : { action: 'continue' },
    );
    return true;
  }

  async #stopped(stop: Stop): Promise<void> {
    const { debuggee } = this;
    const { editor, session, breakpoints, configuration } = debuggee;
    if (!debuggee.configured || (await this.#leftLibrary(stop))) return;
    await this.#announceProcess();
    if (configuration.record && !this.#recordingAsked) {
      this.#recordingAsked = true;
      await session.debugger
        .setRecording({ enabled: true })
        .catch((error) => editor.warn(`The program is not being recorded. ${messageOf(error)}`));
    }
    if (stop.breakpoint !== undefined) await breakpoints.rearm(stop.breakpoint);
    debuggee.forgetStop();
    debuggee.status = { state: 'stopped', stop };
    const isEntry = this.seeksEntry && stop.reason === 'location';
    this.seeksEntry = false;
    const body = stoppedEvent(stop, isEntry ? 'entry' : breakpoints.reasonOf(stop.breakpoint));
    if (stop.conditionError) editor.warn(`The breakpoint's condition failed. ${stop.conditionError}`);
    else if (body.description) editor.say(body.description);
    editor.send('stopped', body);
  }

  #changed(status: Status): void {
    const { debuggee } = this;
    const { editor, configured, configuration } = debuggee;
    const { stop } = debuggee.status;
    if (status.state === 'failed') {
      editor.warn(status.failure ?? 'The debugger has failed.');
      this.terminated();
    } else if (configured && status.stop && stop) {
      debuggee.amendCapabilities({ supportsStepBack: status.recording === true || configuration.record });
      debuggee.status = status;
      // A write to the program counter moves the stop.
      if (status.stop.frame.address === stop.frame.address) return;
      debuggee.forgetStop();
      editor.send('stopped', { reason: 'goto', threadId: stop.threadId, allThreadsStopped: true });
    } else if (stop && !status.stop) {
      // The target was taken away or replaced. DAP has no word for that but this.
      debuggee.forgetStop();
      debuggee.status = status;
      editor.send('continued', { threadId: stop.threadId, allThreadsContinued: true });
    }
  }

  /** The program has a terminal, whose lines end in CRLF. */
  #print(text: string): void {
    const whole = this.#carriageReturn + text;
    this.#carriageReturn = whole.endsWith('\r') ? '\r' : '';
    const output = whole.replace(/\r(\n|$)/g, '$1');
    if (output) this.debuggee.editor.send('output', { category: 'stdout', output });
  }

  #printConsole(output: string): void {
    const { debuggee } = this;
    const repeats = debuggee.echo.startsWith(output);
    debuggee.echo = repeats ? debuggee.echo.slice(output.length) : '';
    if (!repeats) debuggee.editor.send('output', { category: 'console', output });
  }
}
