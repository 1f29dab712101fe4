import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameReader, FramingError, frame } from '../../src/models/dap-framing.js';
import { fuzzRuns } from '../support/fuzz.js';

const messages = fc.array(fc.dictionary(fc.string({ unit: 'grapheme' }), fc.jsonValue({ maxDepth: 2 })), {
  maxLength: 5,
});
const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

/** What comes out of the bytes when they arrive in pieces of these sizes, and the error that ends it. */
function read(bytes: Buffer, sizes = [bytes.length], limit?: number): unknown[] {
  const reader = new FrameReader(limit);
  const found: unknown[] = [];
  try {
    for (let at = 0, turn = 0; at < bytes.length; turn++) {
      const size = sizes[turn % sizes.length]!;
      for (const message of reader.push(bytes.subarray(at, at + size))) found.push(message);
      at += size;
    }
  } catch (error) {
    if (!(error instanceof FramingError)) throw error;
    found.push(error.message);
  }
  return found;
}

test('messages come out whole, however the stream is cut', () => {
  fc.assert(
    fc.property(messages, cuts, (sent, sizes) => {
      expect(JSON.stringify(read(Buffer.concat(sent.map(frame)), sizes))).toBe(JSON.stringify(sent));
    }),
    fuzzRuns(300),
  );
});

test('a damaged stream gives objects and then at most a FramingError, the same however it is cut', () => {
  const splices = fc.array(
    fc.tuple(
      fc.nat(),
      fc.nat(4),
      fc.oneof(
        fc.uint8Array({ maxLength: 6 }),
        fc.constantFrom('\r\n', '\r\n\r\n', '9', '-', 'Content-Length: 2').map((text) => Buffer.from(text)),
      ),
    ),
    { maxLength: 3 },
  );
  fc.assert(
    fc.property(messages, splices, cuts, (sent, changes, sizes) => {
      let bytes = Buffer.concat(sent.map(frame));
      for (const [place, length, put] of changes) {
        const at = place % (bytes.length + 1);
        bytes = Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + length)]);
      }
      const found = read(bytes, sizes);
      expect(JSON.stringify(found)).toBe(JSON.stringify(read(bytes)));
      for (const message of found.slice(0, -1)) expect(message).toBeTypeOf('object');
    }),
    fuzzRuns(1000),
  );
});

test.each([
  ['content-type: x\r\ncontent-length:2\r\n\r\n{}', {}],
  ['Content-Length: 2\r\n\r\n[]', '"[]" is not a JSON object'],
  ['Content-Length: 0\r\n\r\n', '"" is not a JSON object'],
  ['Content-Length: -1\r\n\r\n', expect.stringContaining('not a DAP header')],
  ['Content-Length: 101\r\n\r\n', expect.stringContaining('over the limit')],
  ['x'.repeat(5000), expect.stringContaining('not a DAP header')],
])('case %#', (text, expected) => {
  expect(read(Buffer.from(text), undefined, 100)).toEqual([expected]);
});
