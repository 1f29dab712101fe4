import { VarwalkError } from '../../models/errors.js';
import type { WalkSpec } from '../../models/interfaces/walk-request.js';
import type { EngineSettings } from '../settings.js';

/** How far a walk goes and what it reports, with the defaults filled in. */
export type Budgets = Required<
  Pick<
    WalkSpec,
    | 'maxChildren'
    | 'maxDepth'
    | 'maxNodes'
    | 'maxString'
    | 'timeoutMs'
    | 'order'
    | 'visit'
    | 'followPointers'
    | 'pack'
  >
>;

const LIMITS = {
  maxChildren: { byDefault: 1000, setting: 'maxWalkNodes' },
  maxNodes: { byDefault: 100_000, setting: 'maxWalkNodes' },
  maxString: { byDefault: 4096, setting: 'maxWalkString' },
  timeoutMs: { byDefault: 10_000, setting: 'maxWalkTimeoutMs' },
} as const;

/** Throws if the request contradicts itself or asks for more than the settings allow. */
export function budgetsOf(spec: WalkSpec, settings: EngineSettings): Budgets {
  const given = (['expression', 'expressions', 'scope'] as const).filter(
    (field) => spec[field] !== undefined,
  );
  if (given.length !== 1) {
    const found = given.length ? `, not ${given.join(' and ')}` : '';
    throw new VarwalkError(
      'invalid_request',
      `Give exactly one of expression, expressions and scope${found}.`,
    );
  }
  if (spec.maxDepth === 0) {
    throw new VarwalkError(
      'invalid_request',
      'maxDepth cannot be 0: the starting node is level 1, and -1 is no limit.',
    );
  }
  const within = (field: keyof typeof LIMITS): number => {
    const { byDefault, setting } = LIMITS[field];
    const limit = settings[setting];
    const value = spec[field] ?? Math.min(byDefault, limit);
    if (value <= limit) return value;
    throw new VarwalkError(
      'over_limit',
      `${field} is ${value}, above this server's limit of ${limit}. Ask for less, or raise the setting ${setting}.`,
    );
  };
  return {
    maxChildren: within('maxChildren'),
    maxDepth: spec.maxDepth ?? -1,
    maxNodes: within('maxNodes'),
    maxString: within('maxString'),
    timeoutMs: within('timeoutMs'),
    order: spec.order ?? 'pre',
    visit: spec.visit ?? 'all',
    followPointers: spec.followPointers ?? false,
    pack: spec.pack ?? false,
  };
}
