import { expect, test } from 'vitest';
import { checkEvent, checkResponse } from '../support/contract.js';

test("the tests' own check refuses an answer or an event that breaks its schema", () => {
  const frames = (level: unknown) => () =>
    checkResponse('GET', '/v1/sessions/x/frames', 200, 'application/json', {
      items: [{ level }],
      more: false,
    });
  expect(frames(0)).not.toThrow();
  expect(frames('0')).toThrow(/level must be integer/);
  const stopped = { seq: 1, event: 'stopped', payload: { reason: 'step', threadId: 1, frame: {} } };
  expect(() => checkEvent(stopped)).toThrow(/frame must have required property 'level'/);
});
