/** From `initialize` to `disconnect`: reaching a session, starting its program, and leaving. */
import { messageOf, VarwalkError } from '../models/errors.js';
import { CAPABILITIES, capabilitiesOn } from './capabilities.js';
import { type Configuration, readConfiguration } from './configuration.js';
import { Debuggee } from './debuggee.js';
import { Reporter } from './events.js';
import type { Editor } from './protocol/editor.js';
import type { Call, Handlers } from './protocol/requests.js';
import { openLink, type Session, type SessionListener } from './session.js';
import { loadTarget } from './target.js';

type Own = 'initialize' | 'launch' | 'attach' | 'configurationDone' | 'restart' | 'terminate' | 'disconnect';

/** How long leaving waits for a server that does not answer. */
const FAREWELL_MS = 5000;

export interface Surroundings {
  /** A session in the embedded server. */
  openEmbedded(listener: SessionListener): Promise<Session>;
  /** Called when a `link` has made the embedded server needless. */
  dismissEmbedded(): void;
  /** For a link that holds none. */
  readonly token?: string | undefined;
}

export class Lifecycle {
  #reporter: Reporter | undefined;
  /** Why the session is gone, once it is. */
  #loss: Error | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly surroundings: Surroundings,
  ) {}

  get debuggee(): Debuggee {
    return this.#current().debuggee;
  }

  readonly handlers: Pick<Handlers, Own> = {
    initialize: (traits) => {
      this.editor.traits = traits;
      return CAPABILITIES;
    },
    launch: (fields, call) => this.#open(readConfiguration('launch', fields), call),
    attach: (fields, call) => this.#open(readConfiguration('attach', fields), call),
    configurationDone: () => this.#start(),
    restart: ({ arguments: fields }, call) => this.#restart(fields, call),
    terminate: async () => {
      await this.#kill();
      // Behind the news of the exit.
      void this.editor.inTurn(() => this.#reporter?.terminated());
    },
    disconnect: async ({ terminateDebuggee }) => {
      this.editor.abandonAll(new VarwalkError('cancelled', 'The editor has left.'));
      await this.leave(terminateDebuggee);
    },
  };

  /** Gives up the session. With nobody else to hold it, a launched program ends and an attached one runs on. */
  async leave(kill = false): Promise<void> {
    const reporter = this.#reporter;
    if (!reporter) return;
    const farewell = async (): Promise<void> => {
      if (kill) await this.#kill().catch(() => {});
      this.#reporter = undefined;
      await reporter.debuggee.session.release().catch(() => {});
    };
    await Promise.race([farewell(), new Promise((resolve) => setTimeout(resolve, FAREWELL_MS).unref())]);
    reporter.terminated();
  }

  #current(): Reporter {
    if (this.#loss) throw this.#loss;
    if (this.#reporter) return this.#reporter;
    throw new VarwalkError('wrong_state', 'Nothing is being debugged. Send "launch" or "attach" first.');
  }

  async #open(configuration: Configuration, { signal }: Call): Promise<void> {
    const { editor, surroundings } = this;
    if (this.#reporter)
      throw new VarwalkError('wrong_state', 'The adapter has a program already. Send "restart".');
    const { link, token = surroundings.token, ignored } = configuration;
    if (ignored.length > 0)
      editor.say(`varwalk ignores these fields of the configuration: ${ignored.join(', ')}.`);
    if (link !== undefined) surroundings.dismissEmbedded();
    let reporter: Reporter | undefined;
    const isCurrent = (): boolean => reporter !== undefined && reporter === this.#reporter;
    const listener: SessionListener = {
      event: (event) => {
        const report = (): unknown => isCurrent() && reporter?.report(event);
        editor.inTurn(report).catch((error) => editor.say(messageOf(error)));
      },
      interrupted: (broken) =>
        broken
          ? editor.warn('The connection to the server is lost. Trying again.')
          : editor.say('The server is back.'),
      lost: (reason) => isCurrent() && this.#lose(reason),
    };
    const session = await (link === undefined
      ? surroundings.openEmbedded(listener)
      : openLink(link, token, listener));
    const debuggee = new Debuggee(editor, session, configuration);
    try {
      await loadTarget(debuggee, signal);
      signal.throwIfAborted();
    } catch (error) {
      await session.release().catch(() => {});
      throw error;
    }
    reporter = new Reporter(debuggee);
    this.#reporter = reporter;
    editor.say(`Graphs, search and images of this session: ${session.link}`);
    debuggee.amendCapabilities(capabilitiesOn(session));
    if (configuration.joins) await debuggee.breakpoints.catchUp();
    editor.send('initialized');
  }

  #lose(reason: string): void {
    this.#loss = new VarwalkError('session_not_found', `The varwalk session is lost. ${reason}`);
    this.editor.abandonAll(this.#loss);
    void this.editor.inTurn(() => {
      this.editor.warn(messageOf(this.#loss));
      this.#reporter?.terminated();
    });
  }

  /** Lets the program go, or shows where it stands. */
  async #start(): Promise<void> {
    const reporter = this.#current();
    const { debuggee } = reporter;
    const { session, configuration } = debuggee;
    const { target, request, stopAtEntry } = configuration;
    const status = await session.status();
    const exec = session.debugger.exec;
    debuggee.configured = true;
    if (status.state === 'loaded' && request === 'launch') {
      debuggee.resumedByEditor = true;
      await exec({ action: 'run' });
    } else if (target?.kind === 'remote' && request === 'launch' && stopAtEntry) {
      reporter.seeksEntry = true;
      await exec({ action: 'runTo', function: 'main' });
    } else if (target && target.kind !== 'core' && status.state === 'stopped' && !stopAtEntry) {
      if (configuration.record) await session.debugger.setRecording({ enabled: true });
      await exec({ action: 'continue' });
    } else {
      // After the response. Events that wait their turn will bring nothing older than this.
      void this.editor.inTurn(async () => reporter.show(await session.status())).catch(() => {});
    }
  }

  async #restart(fields: Record<string, unknown> | undefined, { signal }: Call): Promise<void> {
    const reporter = this.#current();
    const { debuggee } = reporter;
    const { session } = debuggee;
    if (fields) debuggee.configuration = readConfiguration(debuggee.configuration.request, fields);
    const { target } = debuggee.configuration;
    if (target?.kind === 'remote')
      throw new VarwalkError('unsupported', 'A remote program cannot be restarted.');
    reporter.restarting();
    await debuggee.breakpoints.rearmAll();
    if (!target) {
      await session.debugger.exec({ action: 'restart' });
      return;
    }
    await loadTarget(debuggee, signal);
    await this.#start();
  }

  /** A joined session's program is not the editor's to end. */
  async #kill(): Promise<void> {
    const { session, configuration } = this.debuggee;
    const { state, target } = await session.status();
    const lives = (state === 'running' || state === 'stopped') && target?.kind !== 'core';
    if (lives && !configuration.joins) await session.debugger.exec({ action: 'kill' });
  }
}
