/** Keeps the editor's breakpoints and the session's the same. Callers hold the editor's turn. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { isVarwalkError } from '../../models/errors.js';
import type {
  Breakpoint,
  BreakpointLocation,
  BreakpointRequest,
} from '../../models/interfaces/debugger/breakpoints.js';
import type { Editor } from '../protocol/editor.js';
import type { Session } from '../session.js';
import type { Sources } from '../sources.js';
import { type HitRule, readHitCondition } from './hit-condition.js';

/** DAP replaces a whole group at a time. */
export type Group = 'function' | 'instruction' | 'data' | 'exception' | `file ${string}`;

/** One breakpoint as the editor asks for it. */
export interface Wanted {
  readonly place: BreakpointRequest;
  readonly condition?: string | undefined;
  readonly hitCondition?: string | undefined;
  readonly logMessage?: string | undefined;
}

interface Entry {
  breakpoint: Breakpoint;
  /** The group in which the editor lists it. Undefined for another client's, which the editor's lists leave alone. */
  group?: Group | undefined;
  /** How the editor last asked for it, as JSON. */
  asked?: string;
  rule?: HitRule | undefined;
  /** What the editor last heard of it, as JSON. */
  told?: string;
}

/** Whether another client's breakpoint is the one that the editor asks for, or the editor's copy of it. */
function matches(breakpoint: Breakpoint, { place, condition, hitCondition, logMessage }: Wanted): boolean {
  const settingsFit =
    (!condition || condition === breakpoint.condition) && (!logMessage || logMessage === breakpoint.log);
  if (hitCondition || !settingsFit) return false;
  if (place.file !== undefined) {
    return [breakpoint, ...breakpoint.locations].some(
      ({ file, line }) => file === place.file && line === place.line,
    );
  }
  return (['function', 'address', 'watch', 'catch', 'name'] as const).every(
    (field) => breakpoint[field] === place[field],
  );
}

export class Breakpoints {
  readonly #entries = new Map<number, Entry>();
  /** Those that the editor has deleted. News of them may still be on its way. */
  readonly #deleted = new Set<number>();

  constructor(
    private readonly editor: Editor,
    private readonly session: Session,
    private readonly sources: Sources,
  ) {}

  /** Makes these the editor's breakpoints of the group. One that is asked for as before keeps its id and its count. */
  async replace(group: Group, list: readonly Wanted[]): Promise<Dap.Breakpoint[]> {
    const free = new Set(this.#entries.values());
    const claim = (fits: (entry: Entry) => boolean): Entry | undefined => {
      const found = [...free].find(fits);
      if (found) free.delete(found);
      return found;
    };
    const kept = list.map((wanted) => {
      const asked = JSON.stringify(wanted);
      return (
        claim((entry) => entry.group === group && entry.asked === asked) ??
        claim((entry) => entry.asked === undefined && matches(entry.breakpoint, wanted))
      );
    });
    for (const entry of free) if (entry.group === group) await this.#delete(entry.breakpoint.id);
    const answers: Dap.Breakpoint[] = [];
    for (const [index, wanted] of list.entries()) {
      try {
        const entry = kept[index] ?? (await this.#create(wanted));
        const shown = this.#describe(entry.breakpoint);
        answers.push(shown);
        Object.assign(entry, { group, asked: JSON.stringify(wanted), told: JSON.stringify(shown) });
      } catch (error) {
        if (!isVarwalkError(error)) throw error;
        answers.push({ verified: false, reason: 'failed', message: error.message });
      }
    }
    return answers;
  }

  /** Takes in a change from the session, which another client may have made. */
  notice(change: string, breakpoint: Breakpoint): void {
    const { id } = breakpoint;
    const known = this.#entries.get(id);
    if (this.#deleted.has(id)) return;
    if (change === 'deleted') {
      this.#entries.delete(id);
      if (known?.told)
        this.editor.send('breakpoint', { reason: 'removed', breakpoint: { id, verified: false } });
      return;
    }
    // The news of the editor's own comes after the response, which knew more.
    if (known && change === 'created') return;
    const entry = Object.assign(known ?? {}, { breakpoint }) as Entry;
    this.#entries.set(id, entry);
    const shown = this.#describe(breakpoint);
    if (entry.told === JSON.stringify(shown) || !(entry.told || shown.source)) return;
    // VS Code takes a new one into its list, so that its absence from the next means that the user has removed it.
    if (!entry.told && this.editor.traits.clientID === 'vscode')
      entry.group = `file ${breakpoint.locations[0]?.file ?? breakpoint.file}`;
    this.editor.send('breakpoint', { reason: entry.told ? 'changed' : 'new', breakpoint: shown });
    entry.told = JSON.stringify(shown);
  }

  /** After joining a session, or missing some of its events. */
  async catchUp(): Promise<void> {
    const { items } = await this.session.debugger.listBreakpoints();
    for (const { breakpoint } of this.#entries.values()) {
      if (!items.some(({ id }) => id === breakpoint.id)) this.notice('deleted', breakpoint);
    }
    for (const breakpoint of items) this.notice('modified', breakpoint);
  }

  /** After a stop there: sets the count to the next hit that its hit condition takes. */
  async rearm(id: number): Promise<void> {
    const ignoreCount = this.#entries.get(id)?.rule?.between;
    if (ignoreCount)
      await this.session.debugger.changeBreakpoint({ breakpoint: id, ignoreCount }).catch(() => {});
  }

  /** Before a new run. */
  async rearmAll(): Promise<void> {
    for (const [breakpoint, { rule }] of this.#entries) {
      if (rule) await this.session.debugger.changeBreakpoint({ breakpoint, ignoreCount: rule.first });
    }
  }

  locationOf(id: number): BreakpointLocation | undefined {
    return this.#entries.get(id)?.breakpoint.locations[0];
  }

  /** DAP's reason for a stop there, if its kind has one of its own. */
  reasonOf(id: number | undefined): string | undefined {
    const group = this.#entries.get(id ?? 0)?.group;
    return group === 'function' || group === 'instruction' ? `${group} breakpoint` : undefined;
  }

  async #create({ place, condition, hitCondition, logMessage }: Wanted): Promise<Entry> {
    const rule = hitCondition?.trim() ? readHitCondition(hitCondition, Boolean(logMessage)) : undefined;
    const breakpoint = await this.session.debugger.addBreakpoint({
      ...place,
      condition: condition?.trim() || undefined,
      log: logMessage || undefined,
      ignoreCount: rule?.first,
    });
    for (const warning of breakpoint.warnings ?? []) this.editor.say(warning);
    const entry = { breakpoint, rule };
    this.#entries.set(breakpoint.id, entry);
    return entry;
  }

  async #delete(id: number): Promise<void> {
    await this.session.debugger.deleteBreakpoint({ breakpoint: id }).catch((error) => {
      if (!isVarwalkError(error, 'breakpoint_not_found')) throw error;
    });
    this.#entries.delete(id);
    this.#deleted.add(id);
  }

  #describe(breakpoint: Breakpoint): Dap.Breakpoint {
    const { id, pending, enabled, locations } = breakpoint;
    const { file, line, address } = locations[0] ?? breakpoint;
    const at = file &&
      line && { source: this.sources.editorSource(file), line: this.sources.editorLine(line) };
    if (!enabled) return { id, verified: false, message: 'It has been disabled in the page.', ...at };
    if (!pending) return { id, verified: true, instructionReference: address, ...at };
    return { id, verified: false, reason: 'pending', message: 'No code has been loaded for it yet.', ...at };
  }
}
