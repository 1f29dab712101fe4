/** The contract between a dynmod and the session that loads it. */
import type { Logger } from 'pino';
import type { CatalogueEntry } from '../../models/api/dynmods.js';
import type { InterfaceDefinition, Payload, Service } from '../../models/interface.js';
import type { Schema } from '../../models/schema.js';
import type { Status } from '../../models/status.js';
import type { EngineSettings } from '../settings.js';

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

/** A payload that its sender encodes itself, for speed. Each form is asked for at most once, during `emit`. */
export interface EncodedPayload {
  /** The value of the signal's `variantType`, little-endian, in normal form. */
  variantBytes(): Uint8Array;
  /** The JSON text, as a string or as UTF-8. */
  jsonText(): string | Uint8Array;
}

/** A dynmod's way to the session's sockets. `to` names one subscriber; without it all are meant. */
export interface EventPort {
  emit<D extends InterfaceDefinition, N extends keyof D['signals'] & string>(
    definition: D,
    signal: N,
    payload: Payload<D, N> | EncodedPayload,
    to?: string,
  ): void;
  /**
   * Backpressure. Undefined if more may be sent now; otherwise settles when it may. A subscriber that
   * falls far behind the others is not waited for.
   */
  congestion(to?: string): Promise<void> | undefined;
  /** Aborts when that subscriber leaves. Throws `subscriber_not_found` if it is not there. */
  presence(subscriber: string): AbortSignal;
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
