import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Status } from '../models/status.js';
import { Breakpoints } from './breakpoints/table.js';
import type { Configuration } from './configuration.js';
import type { Editor } from './protocol/editor.js';
import { Handles } from './protocol/handles.js';
import type { Session } from './session.js';
import { Sources } from './sources.js';
import type { Place } from './variables/location.js';
import { Variables } from './variables/variables.js';

/** What is being debugged, and all that the editor has been told of it. */
export class Debuggee {
  readonly sources: Sources;
  readonly breakpoints: Breakpoints;
  readonly variables: Variables;
  readonly frames = new Handles<Place>('frame');
  /** As of the last event that the editor has been told of. */
  status: Status = { state: 'idle' };
  /** Whether the editor has sent its breakpoints. Until then it hears of no stop. */
  configured = false;
  /** Whether the editor itself has set the program going, and so needs no word of it. */
  resumedByEditor = false;
  /** Whether the step in progress is to go on if it ends in a library. */
  leavesLibraries = false;
  /** What a console command has printed, which gdbengine sends as events too. */
  echo = '';
  /** The capabilities that differ from those of `initialize`. */
  readonly #amended: Dap.Capabilities = {};

  constructor(
    readonly editor: Editor,
    readonly session: Session,
    public configuration: Configuration,
  ) {
    // The embedded server has the editor's files, and maps the paths itself.
    this.sources = new Sources(editor.traits, configuration.link ? configuration.sourceMap : []);
    this.breakpoints = new Breakpoints(editor, session, this.sources);
    this.variables = new Variables(session, editor.traits);
  }

  /** The stopped thread's innermost frame, if the editor names none. */
  place(frameId: number | undefined): Place {
    return frameId ? this.frames.get(frameId) : { file: this.status.stop?.frame.file };
  }

  /** Frames and variables die with the stop. */
  forgetStop(): void {
    this.frames.clear();
    this.variables.clear();
  }

  /** Tells the editor of those that have changed. All were announced as true. */
  amendCapabilities(now: Dap.Capabilities): void {
    const known = this.#amended as Record<string, unknown>;
    const changes = Object.entries(now).filter(([name, value]) => (known[name] ?? true) !== value);
    if (changes.length === 0) return;
    Object.assign(known, now);
    this.editor.send('capabilities', { capabilities: Object.fromEntries(changes) });
  }
}
