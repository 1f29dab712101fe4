import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { References, type SocketReference } from '../../../src/engine/sessions/references.js';
import { fuzzRuns } from '../../support/fuzz.js';

const GRACE = 5;
const MAX = 6;

afterEach(() => void vi.useRealTimers());

const operation = fc.record({
  kind: fc.constantFrom('lease', 'renew', 'release', 'connect', 'adopt', 'close', 'cut', 'wait'),
  pick: fc.nat(),
  seconds: fc.integer({ min: 1, max: 8 }),
});

test('the count follows a model through random operations, and the session dies once, at zero', () => {
  fc.assert(
    fc.property(fc.array(operation, { maxLength: 60, size: 'max' }), (operations) => {
      vi.useFakeTimers();
      const died = vi.fn();
      const real = new References({ maxRefs: MAX, graceSeconds: GRACE }, died);
      const model = new Map<string, { kind: string; until: number; socket?: SocketReference }>();
      const ids: string[] = [];
      const sockets: SocketReference[] = [];
      const displaced = new Set<SocketReference>();
      let now = 0;
      const lease = (seconds: number) => {
        const { id } = real.lease(seconds);
        ids.push(id);
        model.set(id, { kind: 'lease', until: now + seconds });
      };
      const connect = (adopt?: string) => {
        const socket: SocketReference = real.holdForSocket(adopt, () => displaced.add(socket));
        sockets.push(socket);
        ids.push(socket.id);
        model.delete(adopt ?? '');
        model.set(socket.id, { kind: 'socket', until: Infinity, socket });
      };
      lease(20);

      for (const { kind, pick, seconds } of operations) {
        // Any id or socket that there has ever been, living or not.
        const id = ids[pick % ids.length]!;
        const socket = sockets[pick % sockets.length];
        const held = model.get(id);
        if (kind === 'lease' || kind === 'connect') {
          const take = () => (kind === 'lease' ? lease(seconds) : connect());
          if (model.size < MAX) take();
          else expect(take).toThrow(/--max-refs/);
        } else if (kind === 'renew') {
          if (held?.kind === 'lease')
            model.set(real.renew(id, seconds).id, { kind: 'lease', until: now + seconds });
          else expect(() => real.renew(id, seconds)).toThrow(/no lease/);
        } else if (kind === 'release') {
          real.release(id);
          if (held?.kind !== 'socket') model.delete(id);
        } else if (kind === 'adopt') {
          if (held) connect(id);
          else expect(() => connect(id)).toThrow(/no lease/);
          if (held?.socket) expect(displaced).toContain(held.socket);
        } else if (kind === 'wait') {
          vi.advanceTimersByTime(seconds * 1000);
          now += seconds;
          for (const [key, { until }] of model) if (until <= now) model.delete(key);
        } else if (socket) {
          socket.end(kind === 'close');
          if (model.get(socket.id)?.socket !== socket) continue;
          if (kind === 'close') model.delete(socket.id);
          else model.set(socket.id, { kind: 'grace', until: now + GRACE });
        }
        expect(new Map(real.holders.map((one) => [one.id, one.kind]))).toEqual(
          new Map([...model].map(([key, one]) => [key, one.kind])),
        );
        expect(died).toHaveBeenCalledTimes(model.size === 0 ? 1 : 0);
        if (model.size === 0) break;
      }
      real.clear();
      expect(vi.getTimerCount()).toBe(0);
    }),
    fuzzRuns(300),
  );
});
