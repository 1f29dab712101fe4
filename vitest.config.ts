import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Tests compile programs and drive real debuggers, often on a busy machine.
    testTimeout: 90_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 25 } },
  },
});
