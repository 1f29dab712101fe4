import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Channel } from '../../../../src/engine/system/channels/channel.js';
import { fuzzRuns } from '../../../support/fuzz.js';

function open() {
  const [input, output] = [new PassThrough({ highWaterMark: 4 }), new PassThrough()];
  return { input, output, channel: new Channel(input, output) };
}

test('lines are the same wherever the stream is cut, and one that is too long is dropped alone', async () => {
  const lines = fc.array(fc.stringMatching(/^[aé世\r ]{0,12}$/));
  await fc.assert(
    fc.asyncProperty(lines, fc.integer({ min: 1, max: 9 }), async (sent, step) => {
      const { input, channel } = open();
      const received: string[] = [];
      channel.onLines(
        16,
        (line) => received.push(line.toString()),
        () => received.push('!'),
      );
      const bytes = Buffer.from(sent.map((line) => `${line}\n`).join(''));
      for (let at = 0; at < bytes.length; at += step) input.write(bytes.subarray(at, at + step));
      await nextTurn();
      expect(received).toEqual(sent.map((line) => (Buffer.byteLength(line) > 16 ? '!' : line)));
    }),
    fuzzRuns(200),
  );
});

test('a held channel pushes back on the writer, and loses nothing', async () => {
  const { input, channel } = open();
  let text = '';
  let release = () => {};
  channel.onBytes((bytes) => {
    text += bytes;
  });
  channel.holdUntil(
    new Promise((resolve) => {
      release = resolve;
    }),
  );
  expect(input.write('more than four bytes')).toBe(false);
  await nextTurn();
  expect(text).toBe('');
  release();
  await expect.poll(() => text).toBe('more than four bytes');
});

test('it closes with its last reference', () => {
  const { input, output, channel } = open();
  channel.ref().unref();
  expect(input.destroyed).toBe(false);
  channel.unref();
  expect([channel.closed, input.destroyed, output.destroyed]).toEqual([true, true, true]);
  expect(() => channel.ref()).toThrow(/closed/);
});
