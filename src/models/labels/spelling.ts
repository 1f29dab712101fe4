/**
 * Labels: expressions that walk to a node, such as `book[7].owner`. They are written as in C in every language.
 * A child that C has no way to name is written by its position: `book.#7.key`.
 */
import type { Description, Word } from '../interfaces/value-source.js';
import { NodeFlag } from '../interfaces/walk-node.js';
import { nameOf } from '../walk/visit.js';

/** A node with the way down to it. */
export interface Step {
  /** Undefined for a root. */
  readonly parent: Step | undefined;
  /** Among its parent's children, or among the roots. */
  readonly position: number;
  readonly shown: Description;
  /** For a map's entry: its key, unless the entry before it has the same. */
  readonly key: Description | undefined;
  /** For a base class: whether the rest of the struct has a member of this name too, where that is known. */
  sharesName?(name: string): boolean;
}

/** A label that would follow more pointers than this starts from an address instead. */
const MAX_POINTERS = 8;
/** The same for steps of any kind. */
const MAX_STEPS = 64;
const MAX_KEY_LENGTH = 200;

const MEMBER = /^[\p{L}_$][\p{L}\p{N}_$]*$/u;
const INDEX = /^\[-?\d+(, ?-?\d+)*\]$/;
/** Text that a suffix can follow without brackets around it. */
const OPERAND = /^[\p{L}_$](?:[\p{L}\p{N}_$.#]|::|->|\[[^[\]]*\])*$/u;
/** Unnamed types and closures, which no cast can name. */
const UNNAMEABLE = /^$|\{|<lambda|<unnamed/;

/** A map's key as it stands between brackets, if it can be written there. */
export function keyText({ kind, valueType, value, flags }: Description): string | undefined {
  if (kind === 'pointer') return `0x${(value as Word).toString(16)}`;
  if (kind === 'enum') {
    const [name, number] = value as readonly [string, Word];
    return MEMBER.test(name) ? name : `${number}`;
  }
  if (kind === 'scalar') return /^(-?\d[\d.e+-]*|true|false)$/.test(`${value}`) ? `${value}` : undefined;
  if (kind !== 'string' || valueType !== 's' || flags & NodeFlag.truncated) return undefined;
  const text = value as string;
  return text.length > MAX_KEY_LENGTH || /\p{Cc}/u.test(text) ? undefined : JSON.stringify(text);
}

/** A base class or an unnamed member, whose own members are named as if they were its parent's. */
export function lendsMembers({ kind, name, flags }: Description): boolean {
  return (kind === 'struct' || kind === 'union') && (name === '' || (flags & NodeFlag.base) !== 0);
}

/** The steps below `top`, down to `last`. */
function stepsBelow(top: Step | undefined, last: Step): Step[] {
  const steps: Step[] = [];
  for (let step: Step | undefined = last; step && step !== top; step = step.parent) steps.push(step);
  return steps.reverse();
}

/** The `path` of a walk to the node. `listed` is whether the roots are a list, so that it picks one first. */
export function pathOf(last: Step, listed: boolean): number[] {
  const path: number[] = [];
  let step = last;
  for (; step.parent; step = step.parent) path.push(step.position);
  if (listed) path.push(step.position);
  return path.reverse();
}

/** One way to write a label. */
export interface Spelling {
  readonly label: string;
  /** The same for labels that differ only in their indices, keys and addresses, and so work or fail alike. */
  readonly pattern: string;
}

class Writer {
  #text: string;
  #pattern: string;
  /** The pointers that are still to be followed from `text`. The last of them can become `->`. */
  #stars: string;

  constructor(text: string, pattern: string, stars: string) {
    this.#text = text;
    this.#pattern = pattern;
    this.#stars = stars;
  }

  get spelling(): Spelling {
    return { label: this.#stars + this.#text, pattern: this.#pattern };
  }

  follow({ type }: Description): void {
    this.#stars += '*';
    this.#pattern += `*${type}`;
  }

  member(name: string, pattern: string): void {
    const operator = this.#stars ? '->' : '.';
    this.#stars = this.#stars.slice(1);
    this.suffix(operator + name, pattern);
  }

  suffix(text: string, pattern: string): void {
    this.#text = (this.#stars ? `(${this.#stars}${this.#text})` : this.#text) + text;
    this.#pattern += `(${pattern})`;
    this.#stars = '';
  }

  byPosition(steps: readonly Step[]): this {
    for (const { position } of steps) this.member(`#${position}`, '#');
    return this;
  }

  byName(steps: readonly Step[]): this {
    let lenders: Step[] = [];
    for (let at = 0; at < steps.length; at++) {
      const step = steps[at] as Step;
      const { shown, position, key } = step;
      const name = nameOf(shown);
      const below = step.parent?.shown.kind;
      if (lendsMembers(shown) && below !== 'pointer') {
        lenders.push(step);
        continue;
      }
      const isMember = below !== 'array' && below !== 'map' && MEMBER.test(name);
      const bases = lenders.map((lender) => lender.shown.type).join();
      if (!isMember || lenders.some((lender) => lender.sharesName?.(name))) this.byPosition(lenders);
      lenders = [];
      const brackets = key && steps[at + 1]?.position === 1 ? keyText(key) : undefined;
      if (below === 'pointer') this.follow(shown);
      else if (isMember) this.member(name, `${bases} ${position} ${name} ${shown.type}`);
      else if (brackets !== undefined) {
        // A debugger that takes a key for a position is right by chance where the two are equal.
        this.suffix(`[${brackets}]`, `${key?.kind} ${brackets === `${position}`}`);
        at++;
      } else if (below !== 'map' && INDEX.test(name)) this.suffix(name, `${position === 0}`);
      else this.byPosition([step]);
    }
    return this.byPosition(lenders);
  }
}

function fromName({ shown, position }: Step, alone: boolean): Writer {
  const name = nameOf(shown);
  return new Writer(alone || OPERAND.test(name) ? name : `(${name})`, `${position}`, '');
}

/** Ways to write the object at a node's address: as in C, as in Rust, and with GDB's quotes around the type. */
function fromAddress({ shown: { type, address } }: Step, alone: boolean): Writer[] {
  const hex = `0x${address.toString(16)}`;
  const array = type.indexOf(' [');
  const pointer = array < 0 || !type.endsWith(']') ? `${type} *` : type.replace(' [', ' (*)[');
  const casts = [`(${pointer})${hex}`, `(${hex} as *mut ${type})`, `('${type}' *)${hex}`];
  return casts.map(
    (cast, style) => new Writer(alone || style === 1 ? cast : `(${cast})`, `${style} ${type}`, '*'),
  );
}

function isCastable({ shown }: Step): boolean {
  return Number(shown.address) !== 0 && !UNNAMEABLE.test(shown.type);
}

/** For a node far down: the nearest pointer's target at or above it that a cast can name. */
function shortcutTo(last: Step): Step | undefined {
  let target: Step | undefined;
  let pointers = 0;
  let step = last;
  for (let steps = 0; step.parent; steps++, step = step.parent) {
    if (steps === MAX_STEPS) return target;
    if (step.parent.shown.kind !== 'pointer') continue;
    if (!target && isCastable(step)) target = step;
    if (++pointers > MAX_POINTERS && target) return target;
  }
  return undefined;
}

function* spellingsFromAddress(top: Step, last: Step): Generator<Spelling> {
  const steps = stepsBelow(top, last);
  for (const writer of fromAddress(top, top === last)) yield writer.byName(steps).spelling;
  if (top !== last) for (const writer of fromAddress(top, false)) yield writer.byPosition(steps).spelling;
}

/**
 * The ways to write a node's label, the most readable first. That one is right unless a name is hidden by
 * another, or the debugger reads it in its own way, which only trying it can tell.
 */
export function* spellingsOf(last: Step): Generator<Spelling, undefined> {
  const shortcut = shortcutTo(last);
  if (shortcut) yield* spellingsFromAddress(shortcut, last);
  const [root, ...steps] = stepsBelow(undefined, last) as [Step, ...Step[]];
  yield fromName(root, root === last).byName(steps).spelling;
  if (root !== last) {
    yield fromName(root, false).byName(steps.slice(0, -1)).byPosition([last]).spelling;
    yield fromName(root, false).byPosition(steps).spelling;
  }
  const nameable = [root, ...steps].find(isCastable);
  if (nameable) yield* spellingsFromAddress(nameable, last);
}

export function labelOf(last: Step): string {
  return (spellingsOf(last).next().value as Spelling).label;
}
