import { VarwalkError } from '../../../models/errors.js';
import type { Service } from '../../../models/interface.js';
import type { IValueSource } from '../../../models/interfaces/value-source.js';
import type { ValueHost } from './host.js';

export function createValueSource(host: ValueHost): Service<typeof IValueSource> {
  return {
    openView() {
      host.halt();
      throw new VarwalkError('unsupported', 'This engine gives no values.');
    },
  };
}
