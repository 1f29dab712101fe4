/** The contract between a dynmod and the session that loads it. */
import type { Logger } from 'pino';
import type { CatalogueEntry } from '../../models/api/dynmods.js';
import type { InterfaceDefinition, Service } from '../../models/interface.js';
import type { Schema } from '../../models/schema.js';
import type { Status } from '../../models/status.js';
import type { EncodedPayload, EventPort } from '../event-port.js';
import type { EngineSettings } from '../settings.js';

export type { EncodedPayload, EventPort };

/** What is known of a dynmod without running it. */
export interface DynmodManifest {
  readonly name: string;
  readonly version: string;
  readonly summary: string;
  /** The names of the interfaces that it hands out. */
  readonly interfaces: readonly string[];
  /** Dynmods that are loaded before it and kept while it lives. */
  readonly needs: readonly string[];
  /** The JSON Schema of its options; without one it takes none. */
  readonly options?: Schema;
}

/** The default export of a dynmod's module. */
export interface Dynmod<Options = Record<string, unknown>> {
  /** Whether it can work on this machine; without a probe it is taken to. Must be quick. */
  probe?(settings: EngineSettings): Promise<Pick<CatalogueEntry, 'usable' | 'reason' | 'presets'>>;
  /** Called once for each session. To fail, throw, having released whatever was taken. */
  init(context: DynmodContext, options: Options): DynmodInstance | Promise<DynmodInstance>;
}

export interface DynmodInstance {
  /** One service for each interface in the manifest, by the interface's name. */
  readonly services: Readonly<Record<string, object>>;
  /** Called once, with the last reference. Events emitted here still reach the sockets. */
  dispose?(): void | Promise<void>;
}

/** Figures for the server's metrics. */
export interface Meter {
  walkEnded(status: string, nodes: number): void;
  commandEnded(engine: string, seconds: number): void;
}

/** All that a dynmod knows of its session. */
export interface DynmodContext {
  readonly settings: EngineSettings;
  readonly log: Logger;
  readonly events: EventPort;
  readonly meter: Meter;
  /** Aborts when init is cancelled or overdue, or the dynmod is unloaded. */
  readonly signal: AbortSignal;
  /** The service of whichever loaded dynmod offers the interface. Throws `interface_missing` if none does. */
  lookup<D extends InterfaceDefinition>(definition: D): Service<D>;
  /** The session's status, as its engine last reported it. */
  status(): Status;
  /** For an engine: replaces the session's status. The engine emits the matching event. */
  report(status: Status): void;
  /** A private folder, removed with the session. */
  folder(): Promise<string>;
}
