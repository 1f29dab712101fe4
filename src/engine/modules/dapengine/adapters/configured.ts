import { quoted, VarwalkError } from '../../../../models/errors.js';
import type { Adapter, AdapterSetting } from './adapter.js';
import { checkReadable } from './programs.js';
import { locateCommand } from './tools.js';

/** An adapter of which nothing is known but its setting. It gets the argument names that most adapters take. */
export function configured(name: string, { command, transport, launch, attach }: AdapterSetting): Adapter {
  return {
    name,
    label: name,
    transport: transport === 'tcp' ? 'tcp' : 'stdio',
    async command() {
      if (transport !== 'tcp' || command.some((word) => word.includes('{port}'))) {
        return locateCommand(name, command);
      }
      throw new VarwalkError(
        'tool_missing',
        `The adapter ${quoted(name)} is reached over tcp, but its command has no {port}. Add that in the adapters setting.`,
      );
    },
    targets: attach ? ['launch', 'attach'] : ['launch'],
    checkProgram: checkReadable,
    startArguments(target) {
      if (target.kind === 'attach') {
        return { processId: target.pid, pid: target.pid, stopOnEntry: true, ...attach };
      }
      if (target.kind !== 'launch') return {};
      const { program, args = [], cwd, env, stopAtEntry = false } = target;
      return { program, args, cwd, env, stopOnEntry: stopAtEntry, ...launch };
    },
    usesTerminal: launch?.runInTerminal === true || launch?.console === 'integratedTerminal',
  };
}
