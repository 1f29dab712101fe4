import { expect, test } from 'vitest';
import { deployFile } from './proxy.js';

test.each(['nginx/nodes.conf', 'kubernetes/nodes.conf'])(
  "the zone of %s has nginx's minimum of 8 pages, even where a page is 64 KiB",
  (name) => {
    const [, size, unit] = /^\s*zone \w+ (\d+)([km]);/m.exec(deployFile(name)) ?? [];
    expect(Number(size) * (unit === 'm' ? 1024 : 1)).toBeGreaterThanOrEqual(8 * 64);
  },
);
