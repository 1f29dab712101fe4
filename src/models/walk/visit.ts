import type { Description } from '../interfaces/value-source.js';
import type { WalkNode } from '../interfaces/var-walker.js';

/** A node of a walk: a value, and the place that the walk gave it. */
export interface Visit {
  readonly id: number;
  readonly parent: number;
  /** The value's flags and the walk's. */
  readonly flags: number;
  readonly shown: Description;
}

export function nameOf({ name }: Description): string {
  return typeof name === 'number' ? `[${name}]` : name;
}

export function toWalkNode({ id, parent, flags, shown }: Visit): WalkNode {
  const { kind, type, valueType, value, address, size } = shown;
  const node = { id, parent, address, flags, kind, name: nameOf(shown), type, valueType, value, size };
  return shown.note ? { ...node, note: noteLine(shown.note) } : node;
}

const UNSENDABLE = /[\0\p{Surrogate}]/gu;

/** Text that a GVariant string can hold. */
export function sendable(text: string): string {
  return text.replace(UNSENDABLE, '\ufffd');
}

/** In code units. */
export const MAX_NOTE = 1000;

/** A source's note as clients get it: one line, which ends in "…" if it was cut. */
export function noteLine(note: string): string {
  const kept = note.length > MAX_NOTE ? `${note.slice(0, MAX_NOTE).replace(/[\ud800-\udbff]$/, '')}…` : note;
  return sendable(kept).replace(/\n/g, '\\n').replace(/\r/g, '\\r');
}
