import { Stacks } from '../../stacks.js';
import { WHEN_STOPPED } from './place.js';

export const stackMethods = {
  getStacks: {
    verb: 'GET',
    path: '/stacks',
    summary: 'Group all threads by stack, and say who waits for whom',
    response: Stacks,
    states: WHEN_STOPPED,
    capability: 'stacks',
    viewer: true,
  },
} as const;
