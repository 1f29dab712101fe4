/** Unwinding a stack takes time for each frame, during which the debugger serves nobody else. */
const DEEPEST_FRAME = 10_000;

/** Why a viewer may not go to this frame, if it may not. */
export function tooDeepForViewer(frame: unknown): string | undefined {
  return Number(frame) > DEEPEST_FRAME ? `A viewer may look at frames up to ${DEEPEST_FRAME}.` : undefined;
}
