import { setMaxListeners } from 'node:events';
import type { LoadedDynmod } from '../../models/api/dynmods.js';
import { messageOf, VarwalkError } from '../../models/errors.js';
import { untilAborted, withDeadline } from '../deadline.js';
import type { Listing } from './catalogue.js';
import type { Dynmod, DynmodContext, DynmodInstance } from './dynmod.js';

/** One dynmod in one session: its single init, the result of that, and who holds it. */
export class Slot {
  readonly holders = new Set<string>();
  /** The first and only init. */
  readonly ready: Promise<void>;
  instance: DynmodInstance | undefined;
  failure: VarwalkError | undefined;
  readonly #life = new AbortController();
  readonly #context: DynmodContext;
  #started: Promise<DynmodInstance> | undefined;

  /** Init begins once `prerequisites` has settled, and fails if that does. */
  constructor(
    readonly listing: Listing,
    context: Omit<DynmodContext, 'signal'>,
    options: Record<string, unknown>,
    prerequisites: Promise<unknown>,
  ) {
    setMaxListeners(0, this.#life.signal);
    this.#context = { ...context, log: context.log.child({ dynmod: this.name }), signal: this.#life.signal };
    this.ready = this.#initialise(options, prerequisites);
    this.ready.catch(() => {});
  }

  get name(): string {
    return this.listing.manifest.name;
  }

  info(): LoadedDynmod {
    return {
      name: this.name,
      state: this.failure ? 'failed' : this.instance ? 'ready' : 'initialising',
      interfaces: [...this.listing.manifest.interfaces],
      refCount: this.holders.size,
      holders: [...this.holders],
      failure: this.failure?.message,
    };
  }

  /** Cancels an init in progress, or disposes of the instance. Never rejects, and never hangs. */
  async close(): Promise<void> {
    const cancelled = !this.instance && !this.failure;
    this.#life.abort(new VarwalkError('cancelled', `${this.name} was unloaded before its init had ended.`));
    const { killAfterMs } = this.#context.settings;
    // A cancelled init has a moment to end its processes. If it succeeds later, it is disposed of then.
    const closed = this.instance
      ? this.#dispose(this.instance)
      : Promise.resolve(cancelled && this.#started).catch(() => {});
    const patience = this.instance ? 2 * killAfterMs : Math.min(killAfterMs, 1000);
    await withDeadline<unknown>(closed, patience, () => new Error('It did not end in time.')).catch((error) =>
      this.#context.log.warn({ err: error }, 'dynmod abandoned'),
    );
  }

  async #dispose(instance: DynmodInstance): Promise<void> {
    try {
      await instance.dispose?.();
    } catch (error) {
      this.#context.log.error({ err: error }, 'dispose failed');
    }
  }

  async #initialise(options: Record<string, unknown>, prerequisites: Promise<unknown>): Promise<void> {
    const { signal, settings } = this.#context;
    const overdue = (): Error =>
      new Error(`It did not finish within ${settings.initTimeoutMs} ms (--init-timeout-ms).`);
    try {
      await untilAborted(prerequisites, signal);
      this.#started = this.#start(options);
      const instance = await withDeadline(
        untilAborted(this.#started, signal),
        settings.initTimeoutMs,
        overdue,
      );
      signal.throwIfAborted();
      this.instance = instance;
    } catch (error) {
      const detail = `The dynmod ${this.name} failed to initialise. ${messageOf(error)}`;
      this.failure = signal.aborted
        ? signal.reason
        : new VarwalkError('dynmod_init_failed', detail, { cause: error });
      this.#life.abort(this.failure);
      this.#started?.then((late) => this.#dispose(late)).catch(() => {});
      throw this.failure;
    }
  }

  async #start(options: Record<string, unknown>): Promise<DynmodInstance> {
    const dynmod = (await this.listing.import()).default as Dynmod | undefined;
    if (typeof dynmod?.init !== 'function')
      throw new Error("Its module's default export has no init function.");
    this.#life.signal.throwIfAborted();
    const instance = await dynmod.init(this.#context, options);
    const lacking = this.listing.manifest.interfaces.find((name) => !instance?.services?.[name]);
    if (lacking === undefined) return instance;
    if (instance) await this.#dispose(instance);
    throw new Error(`Its manifest names ${lacking}, but init returned no such service.`);
  }
}
