/** Timing, and the writing of figures. */

export async function timed<T>(work: () => Promise<T>): Promise<{ ms: number; result: T }> {
  const start = performance.now();
  const result = await work();
  return { ms: performance.now() - start, result };
}

export async function repeated<T>(times: number, work: () => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  while (results.length < times) results.push(await work());
  return results;
}

export function median(numbers: readonly number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] as number) + (sorted[sorted.length >> 1] as number)) / 2;
}

export function figure(number: number): string {
  return number.toLocaleString('en-US', { maximumFractionDigits: number < 20 ? 1 : 0 });
}

export function duration(ms: number): string {
  return ms < 1000 ? `${figure(ms)} ms` : `${figure(ms / 1000)} s`;
}

export function verdict(goal: string, met: boolean): string {
  return `${goal}: ${met ? 'met' : '**missed**'}`;
}

export function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  return [line(heads), `|${'---|'.repeat(heads.length)}`, ...rows.map(line)].join('\n');
}

export function progress(text: string): void {
  console.error(`… ${text}`);
}

export const medianOf = <K extends string>(runs: readonly Record<K, number>[], key: K): number =>
  median(runs.map((run) => run[key]));
