import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Meter } from '../engine/dynmods/dynmod.js';
import type { Session } from '../engine/sessions/session.js';
import { SESSION_STATES } from '../models/status.js';

let processMetrics: Registry | undefined;

/** The process's own figures. Their collectors cannot be stopped, so every app shares one set. */
function ofProcess(): Registry {
  if (!processMetrics) {
    processMetrics = new Registry();
    collectDefaultMetrics({ register: processMetrics });
  }
  return processMetrics;
}

/** What /metrics reports. */
export class Metrics implements Meter {
  readonly #registry = Registry.merge([ofProcess()]);
  readonly #sessions = new Gauge(this.#metric('sessions', 'Sessions, by state.', 'state'));
  readonly #references = new Gauge(this.#metric('references', 'Strong references, by kind.', 'kind'));
  readonly #sockets = new Gauge(this.#metric('sockets', 'Open event sockets.'));
  readonly #walks = new Counter(this.#metric('walks_total', 'Walks that have ended, by status.', 'status'));
  readonly #nodes = new Counter(this.#metric('walk_nodes_total', 'Nodes that those walks sent.'));
  readonly #dropped = new Counter(
    this.#metric('dropped_clients_total', 'Sockets cut off, by reason.', 'reason'),
  );
  readonly #commands = new Histogram({
    ...this.#metric('command_seconds', 'How long the debugger took over a command, by engine.', 'engine'),
    buckets: [0.0005, 0.002, 0.01, 0.05, 0.25, 1, 5, 20],
  });

  constructor() {
    for (const reason of ['slow', 'dead']) this.#dropped.inc({ reason }, 0);
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  walkEnded(status: string, nodes: number): void {
    this.#walks.inc({ status });
    this.#nodes.inc(nodes);
  }

  commandEnded(engine: string, seconds: number): void {
    this.#commands.observe({ engine }, seconds);
  }

  clientDropped(reason: 'slow' | 'dead'): void {
    this.#dropped.inc({ reason });
  }

  render(sessions: readonly Session[]): Promise<string> {
    for (const state of SESSION_STATES) {
      this.#sessions.set({ state }, sessions.filter(({ status }) => status.state === state).length);
    }
    const holders = sessions.flatMap(({ references }) => references.holders);
    for (const kind of ['lease', 'socket', 'grace']) {
      this.#references.set({ kind }, holders.filter((holder) => holder.kind === kind).length);
    }
    this.#sockets.set(sessions.reduce((sum, { events }) => sum + events.subscriberCount, 0));
    return this.#registry.metrics();
  }

  #metric(
    name: string,
    help: string,
    ...labelNames: string[]
  ): { name: string; help: string; labelNames: string[]; registers: Registry[] } {
    return { name: `varwalk_${name}`, help, labelNames, registers: [this.#registry] };
  }
}
