/** Which side of a fork is followed. */
import type { Handlers } from '../../../../models/interface.js';
import type { executionMethods } from '../../../../models/interfaces/debugger/execution.js';
import type { Engine } from '../engine.js';
import type { LastingSettings } from '../gdb/lasting-settings.js';

type Methods = Pick<Handlers<typeof executionMethods>, 'getForkRule' | 'setForkRule'>;

export function forks({ gdb }: Engine, settings: LastingSettings): Methods {
  const show = async (name: string): Promise<string> =>
    (await gdb.ask<string>('show_setting', { name })).result;
  return {
    getForkRule: async () => {
      if ((await show('detach-on-fork')) === 'off') return { follow: 'both' };
      return { follow: (await show('follow-fork-mode')) === 'child' ? 'child' : 'parent' };
    },

    setForkRule: async ({ follow }) => {
      await settings.give('set follow-fork-mode', follow === 'child' ? 'child' : 'parent');
      await settings.give('set detach-on-fork', follow === 'both' ? 'off' : 'on');
      await settings.give('set schedule-multiple', follow === 'both' ? 'on' : 'off');
      return { follow };
    },
  };
}
