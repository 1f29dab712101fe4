/** A bookmark is left at each multiple of this position, so finding an element takes at most this many steps. */
export const BOOKMARK_STEPS = 1024;
/** Enough for 268 million elements. */
const MAX_BOOKMARKS = 2 ** 18;

/** The bookmarks of one container. The one at index `i` is a cursor's state at position `(i + 1) * BOOKMARK_STEPS`. */
export interface Trail<State> {
  readonly states: State[];
  /** For a container that must be stepped through to be counted. */
  length?: number;
}

/**
 * Remembers the way through linked containers for as long as memory does not change, so that a page of elements
 * need not start from the head.
 */
export class Bookmarks {
  readonly #trails = new Map<string, Trail<unknown>>();
  #count = 0;

  /** `container` names it, by its kind and address. */
  trailOf<State>(container: string): Trail<State> {
    let trail = this.#trails.get(container);
    if (!trail) {
      trail = { states: [] };
      this.#trails.set(container, trail);
      this.#added();
    }
    return trail as Trail<State>;
  }

  /** Call it at each multiple of `BOOKMARK_STEPS`. `state` must not change afterwards. */
  leave<State>(trail: Trail<State>, position: number, state: State): void {
    if (position !== (trail.states.length + 1) * BOOKMARK_STEPS) return;
    trail.states.push(state);
    this.#added();
  }

  /** The last bookmark at or before a position. */
  nearest<State>({ states }: Trail<State>, position: number): { position: number; state: State } | undefined {
    const count = Math.min(Math.floor(position / BOOKMARK_STEPS), states.length);
    return count === 0 ? undefined : { position: count * BOOKMARK_STEPS, state: states[count - 1] as State };
  }

  #added(): void {
    if (++this.#count <= MAX_BOOKMARKS) return;
    this.#trails.clear();
    this.#count = 0;
  }
}
