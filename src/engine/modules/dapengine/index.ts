/** The dapengine dynmod: IDebugger and IValueSource on a Debug Adapter Protocol adapter. */
import { messageOf, quoted } from '../../../models/errors.js';
import { IDebugger } from '../../../models/interfaces/debugger/index.js';
import { IValueSource } from '../../../models/interfaces/value-source.js';
import type { Dynmod } from '../../dynmods/dynmod.js';
import { adaptersOf } from './adapters/index.js';
import { Engine } from './engine.js';
import { createDebugger } from './service.js';
import { Stacks } from './stacks.js';
import { createValueSource } from './values/index.js';

const dapengine: Dynmod<{ adapter?: string }> = {
  async probe(settings) {
    const presets = await Promise.all(
      adaptersOf(settings).map(async (adapter) => {
        const reason = await adapter.command().then(() => undefined, messageOf);
        return { label: adapter.label, options: { adapter: adapter.name }, usable: !reason, reason };
      }),
    );
    const usable = presets.some((preset) => preset.usable);
    return { usable, reason: usable ? undefined : presets.map(({ reason }) => reason).join(' '), presets };
  },

  async init(context, { adapter: name = 'lldb' }) {
    const adapters = adaptersOf(context.settings);
    const adapter = adapters.find((one) => one.name === name);
    if (!adapter) {
      const known = adapters.map((one) => one.name).join(', ');
      throw new Error(
        `There is no adapter ${quoted(name)}. This server has ${known}; its adapters setting adds more.`,
      );
    }
    const engine = new Engine(context, adapter);
    const dispose = async (): Promise<void> => {
      await engine.closeAdapter();
      engine.terminal.close();
    };
    await engine.openAdapter().catch(async (error) => {
      await dispose();
      throw error;
    });
    const stacks = new Stacks(engine);
    const services = {
      [IDebugger.name]: createDebugger(engine, stacks),
      [IValueSource.name]: createValueSource(engine, stacks),
    };
    return { services, dispose };
  },
};

export default dapengine;
