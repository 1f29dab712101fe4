/** The varlistwalker dynmod: finds a list's variables and has IVarWalker populate each. */
import type { Service } from '../../../models/interface.js';
import { IVarListWalker, IVarWalker } from '../../../models/interfaces/var-walker.js';
import { findList } from '../../../models/walk/roots.js';
import type { Dynmod } from '../../dynmods/dynmod.js';

const varlistwalker: Dynmod = {
  init(context) {
    const { walker, dispose } = context.lookup(IVarWalker).walkerOver(findList);
    const service: Service<typeof IVarListWalker> = walker;
    return { services: { [IVarListWalker.name]: service }, dispose };
  },
};

export default varlistwalker;
