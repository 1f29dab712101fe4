const PAUSE_MS = 60;

/** Runs `work` at once, and then at most once a pause, so that a flood of events costs few redraws. */
export function throttled(work: () => void): () => void {
  let resting = false;
  let wanted = false;
  const request = (): void => {
    wanted = resting;
    if (resting) return;
    resting = true;
    work();
    setTimeout(() => {
      resting = false;
      if (wanted) request();
    }, PAUSE_MS);
  };
  return request;
}
