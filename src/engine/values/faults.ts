/**
 * Decoding is synchronous, and throws one of these when it cannot go on. They are not Errors, since a stack
 * trace would cost more than all the rest of a node.
 */
import type { Word } from '../../models/interfaces/value-source.js';
import { hex } from './memory/addresses.js';

/** Something is being fetched: decode the same value again once it is there. */
export class Wait {
  constructor(readonly until: Promise<unknown>) {}
}

/** The value cannot be shown, and becomes a node that says why. */
export class Fault {
  constructor(
    readonly reason: string,
    readonly kind: 'error' | 'unavailable' = 'error',
  ) {}
}

export const OPTIMISED_OUT = new Fault('optimised out', 'unavailable');

export function unreadable(address: Word): Fault {
  return new Fault(`Cannot access memory at address ${hex(address)}`);
}

export function damaged(symptom: string): Fault {
  return new Fault(`Not constructed, or damaged: ${symptom}.`);
}
