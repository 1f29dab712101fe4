import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { expect, test } from 'vitest';
import type { Json } from '../support/contract.js';
import { ROOT } from '../support/programs.js';

const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));

test('every locked package takes the oldest Node that varwalk does, so that npm has nothing to warn of', () => {
  const oldest = semver.minVersion(packages[''].engines.node);
  const refusing = Object.entries<Json>(packages).filter(
    ([, { engines }]) => engines?.node && !semver.satisfies(oldest, engines.node),
  );
  expect(refusing.map(([path, { engines }]) => `${path} wants ${engines.node}`)).toEqual([]);
});
