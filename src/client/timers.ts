/** Lets a Node process end although this timer is pending. Browsers have no such notion. */
export function unreferenced<Timer>(timer: Timer): Timer {
  (timer as { unref?: () => void }).unref?.();
  return timer;
}
