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
  return { id, parent, address, flags, kind, name: nameOf(shown), type, valueType, value, size };
}

const UNSENDABLE = /[\0\p{Surrogate}]/gu;

/** Text that a GVariant string can hold. */
export function sendable(text: string): string {
  return text.replace(UNSENDABLE, '\ufffd');
}
