import type { Logger } from 'pino';
import { ServerApi } from '../../models/api/index.js';
import type { SessionInfo } from '../../models/api/sessions.js';
import type { Payload } from '../../models/interface.js';
import { IDebugger } from '../../models/interfaces/debugger/index.js';
import type { Status } from '../../models/status.js';
import type { Catalogue } from '../dynmods/catalogue.js';
import type { Meter } from '../dynmods/dynmod.js';
import { DynmodManager } from '../dynmods/manager.js';
import type { EngineSettings } from '../settings.js';
import { EventHub } from './event-hub.js';
import { References } from './references.js';
import { SessionFolder } from './session-folder.js';
import { Shares } from './shares.js';

export type EndReason = Payload<typeof ServerApi, 'session.closed'>['reason'];

/** What all the sessions of a server share. */
export interface Surroundings {
  readonly settings: EngineSettings;
  readonly catalogue: Catalogue;
  readonly log: Logger;
  readonly meter: Meter;
}

/** Dynmods plus a debugged program. It dies with its last strong reference. */
export class Session {
  readonly createdAt = new Date().toISOString();
  readonly events: EventHub;
  readonly references: References;
  readonly shares: Shares;
  readonly folder: SessionFolder;
  readonly dynmods: DynmodManager;
  readonly #log: Logger;
  #status: Status = { state: 'idle' };
  #ending: Promise<void> | undefined;

  constructor(
    readonly id: string,
    { settings, catalogue, log, meter }: Surroundings,
    private readonly onEnding: (ended: Promise<void>) => void,
  ) {
    this.#log = log.child({ session: id });
    this.events = new EventHub(settings);
    this.references = new References(settings, () => void this.destroy('released'));
    this.shares = new Shares(id, settings.maxShares);
    this.folder = new SessionFolder(settings.maxUploadMb);
    this.dynmods = new DynmodManager(catalogue, () => this.#dynmodsChanged(), {
      settings,
      meter,
      log: this.#log,
      events: this.events,
      folder: () => this.folder.path(),
      status: () => this.#status,
      report: (status) => {
        this.#status = status;
      },
    });
  }

  get status(): Status {
    return this.#status;
  }

  /** Once the session has begun to die, settles when nothing of it is left. */
  get ending(): Promise<void> | undefined {
    return this.#ending;
  }

  info(viewOnly = false): SessionInfo {
    const { holders } = this.references;
    return {
      id: this.id,
      createdAt: this.createdAt,
      refCount: holders.length,
      holders: viewOnly ? [] : holders,
      dynmods: this.dynmods.list(),
      viewOnly,
      ...this.#status,
    };
  }

  /** Never rejects. */
  destroy(reason: EndReason): Promise<void> {
    if (!this.#ending) {
      this.#ending = this.#end(reason).catch((error) => this.#log.error({ err: error }, 'clean-up failed'));
      this.onEnding(this.#ending);
    }
    return this.#ending;
  }

  async #end(reason: EndReason): Promise<void> {
    this.references.clear();
    await this.dynmods.close();
    this.events.emit(ServerApi, 'session.closed', { reason });
    this.events.close(reason === 'shutdown' ? 'shuttingDown' : 'sessionClosed');
    this.shares.clear();
    await this.folder.remove();
    this.#log.info({ reason }, 'session ended');
  }

  #dynmodsChanged(): void {
    this.events.emit(ServerApi, 'dynmods.changed', { dynmods: this.dynmods.list() });
    if (this.#status.state !== 'idle' && !this.dynmods.offers(IDebugger.name)) {
      this.#status = { state: 'idle' };
      this.events.emit(IDebugger, 'state.changed', this.#status);
    }
  }
}
