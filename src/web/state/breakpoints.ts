import { signal } from '@preact/signals';
import type { Breakpoint, BreakpointRequest, EventMap } from '../../client/index.js';
import { attempt, inBackground, notify } from './notices.js';
import { baseName } from './paths.js';
import { savedBreakpoints } from './per-program.js';
import type { Workbench } from './workbench.js';

/** What a hit does. */
export type HitAction = 'stop' | 'log' | 'capture' | 'count';

/** What the breakpoint dialog is open on: an existing one, or a place for a new one. */
export interface Draft {
  readonly existing?: Breakpoint;
  readonly at?: Pick<BreakpointRequest, 'file' | 'line' | 'address' | 'function'>;
  readonly action?: HitAction;
}

type Change = EventMap['breakpoint.changed'];

export function actionOf({ log, capture, countOnly }: Breakpoint): HitAction {
  if (capture) return 'capture';
  if (log) return 'log';
  return countOnly ? 'count' : 'stop';
}

/** The source lines at which a breakpoint is shown. */
export function linesOf({ locations, file, line }: Breakpoint): { file: string; line: number }[] {
  const places = locations.length > 0 ? locations : [{ file, line }];
  return places.flatMap((place) =>
    place.file && place.line ? [{ file: place.file, line: place.line }] : [],
  );
}

export function titleOf(breakpoint: Breakpoint): string {
  const [place] = linesOf(breakpoint);
  if (breakpoint.watch) return `${breakpoint.access ?? 'write'} of ${breakpoint.watch}`;
  if (breakpoint.catch) return `catch ${breakpoint.catch} ${breakpoint.name ?? ''}`.trim();
  return breakpoint.function ?? breakpoint.address ?? (place ? `${baseName(place.file)}:${place.line}` : '');
}

/** The classes that draw its dot. */
export function lookOf(breakpoint: Breakpoint): string {
  const conditional = breakpoint.condition || breakpoint.ignoreCount ? ' conditional' : '';
  const inactive = !breakpoint.enabled || breakpoint.pending ? ' inactive' : '';
  return `dot ${actionOf(breakpoint)}${conditional}${inactive}`;
}

export class Breakpoints {
  readonly all = signal<readonly Breakpoint[]>([]);
  readonly draft = signal<Draft | undefined>(undefined);
  /** Changes that came while the list was on its way, and may be newer than it. */
  #meanwhile: Change[] | undefined;

  constructor(private readonly bench: Workbench) {}

  reload(): void {
    if (!this.bench.may('listBreakpoints')) return;
    const meanwhile: Change[] = [];
    this.#meanwhile = meanwhile;
    const list = async (): Promise<void> => {
      try {
        const { items } = await this.bench.debugger.listBreakpoints();
        if (this.#meanwhile === meanwhile) this.all.value = meanwhile.reduce(withChange, items);
      } finally {
        if (this.#meanwhile === meanwhile) this.#meanwhile = undefined;
      }
    };
    inBackground(list());
  }

  apply(change: Change): void {
    this.#meanwhile?.push(change);
    const before = JSON.stringify(this.all.value.flatMap(requestFor));
    this.all.value = withChange(this.all.value, change);
    const requests = this.all.value.flatMap(requestFor);
    const program = this.bench.status.value.target?.program;
    if (program && !this.bench.viewOnly && JSON.stringify(requests) !== before)
      savedBreakpoints.set(program, requests);
  }

  at({ file, line, address }: NonNullable<Draft['at']>): Breakpoint[] {
    return this.all.value.filter((breakpoint) =>
      address
        ? breakpoint.locations.some((place) => place.address && BigInt(place.address) === BigInt(address))
        : linesOf(breakpoint).some((place) => place.file === file && place.line === line),
    );
  }

  async add(request: BreakpointRequest): Promise<void> {
    const { warnings = [] } = await this.bench.debugger.addBreakpoint(request);
    for (const warning of warnings) notify('warning', warning);
  }

  remove({ id }: Breakpoint): void {
    attempt(this.bench.debugger.deleteBreakpoint({ breakpoint: id }));
  }

  setEnabled({ id }: Breakpoint, enabled: boolean): void {
    attempt(this.bench.debugger.changeBreakpoint({ breakpoint: id, enabled }));
  }

  toggle(at: NonNullable<Draft['at']>): void {
    if (!this.bench.may('addBreakpoint')) return;
    const existing = this.at(at);
    for (const breakpoint of existing) this.remove(breakpoint);
    if (existing.length === 0) attempt(this.add(at));
  }
}

/** What would make it again in another session. Addresses and watched values do not carry over. */
function requestFor(breakpoint: Breakpoint): BreakpointRequest[] {
  const { file, line, name, enabled, condition, log, countOnly, capture } = breakpoint;
  const place = { function: breakpoint.function, file, line, catch: breakpoint.catch, name };
  if (breakpoint.temporary || !(place.function ?? file ?? place.catch)) return [];
  return [{ ...place, enabled, condition, log, countOnly, capture, pending: place.catch ? undefined : true }];
}

function withChange(all: readonly Breakpoint[], { change, breakpoint }: Change): Breakpoint[] {
  const others = all.filter(({ id }) => id !== breakpoint.id);
  return change === 'deleted' ? others : [...others, breakpoint].sort((a, b) => a.id - b.id);
}
