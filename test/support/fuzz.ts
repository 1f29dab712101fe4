const DEFAULT_SEED = 7357;

function numberFromEnvironment(name: string, fallback: number): number {
  const text = process.env[name];
  if (text === undefined || text === '') return fallback;
  const value = Number(text);
  if (!Number.isFinite(value)) throw new Error(`${name} must be a number, not "${text}"`);
  return value;
}

/** fast-check parameters: `runs` multiplied by FUZZ_SCALE, and the seed in FUZZ_SEED. */
export function fuzzRuns(runs: number): { numRuns: number; seed: number } {
  return {
    numRuns: Math.max(1, Math.round(runs * numberFromEnvironment('FUZZ_SCALE', 1))),
    seed: numberFromEnvironment('FUZZ_SEED', DEFAULT_SEED),
  };
}
