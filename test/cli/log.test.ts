import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { openLog } from '../../src/cli/log.js';
import { logLines } from './command.js';

test('behind a stuck reader the log is bounded, and then says how much it dropped', async () => {
  const stream = new PassThrough();
  const { logger } = openLog('info', stream);
  for (let count = 0; count < 40; count++) logger.info('x'.repeat(2 ** 20));
  expect(stream.writableLength).toBeLessThan(18 * 2 ** 20);

  let text = '';
  stream.on('data', (chunk) => {
    text += chunk;
  });
  await expect.poll(() => text.includes('"dropped"')).toBe(true);
  const lines = logLines(text);
  expect(lines.pop().dropped + lines.length).toBe(40);
});
