/** The varwalker dynmod: populates one variable's tree from whichever engine is loaded. */
import type { Service } from '../../../models/interface.js';
import { IVarWalker } from '../../../models/interfaces/var-walker.js';
import { findVariable } from '../../../models/walk/roots.js';
import type { Dynmod } from '../../dynmods/dynmod.js';
import { assign } from './assignment.js';
import { createWalker } from './delivery.js';
import { Walks } from './walks.js';
import { rehearseOnce } from './warm-up.js';

const varwalker: Dynmod = {
  init(context) {
    const walks = new Walks(context);
    rehearseOnce(context);
    const service: Service<typeof IVarWalker> = {
      ...createWalker(context, walks, findVariable),
      cancelWalk: ({ walk }, call) => walks.cancel(walk, call.viewer),
      assign: (input) => assign(context, walks, input),
      walkerOver: (findRoots) => ({
        walker: createWalker(context, walks, findRoots),
        dispose: () => walks.cancelAll(findRoots),
      }),
    };
    return { services: { [IVarWalker.name]: service }, dispose: () => walks.cancelAll() };
  },
};

export default varwalker;
