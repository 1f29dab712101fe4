/** What can be found wrong with a target before GDB is given it. */
import { VarwalkError } from '../../../../models/errors.js';
import type { Target } from '../../../../models/interfaces/debugger/target.js';
import {
  checkNativeProgram,
  locateCore,
  locateFolder,
  locateProgram,
} from '../../../debuggers/program-file.js';
import { attachObstacle } from '../../../system/processes/process-list.js';
import { launchCommands } from './launch-command.js';

export type TargetOf<K extends Target['kind']> = Extract<Target, { kind: K }>;

/** The target with full paths. Throws, with nothing changed, if it is plain that it cannot work. */
export async function checked(target: Target, attachedTo: readonly number[]): Promise<Target> {
  if (target.kind === 'attach') {
    const obstacle = attachedTo.includes(target.pid) ? undefined : attachObstacle(target.pid);
    if (obstacle)
      throw new VarwalkError('attach_failed', `Cannot attach to process ${target.pid}. ${obstacle}`);
    return target;
  }
  if (target.program === undefined) return target;
  const cwd = target.kind === 'launch' ? await locateFolder(target.cwd) : undefined;
  const program = await locateProgram(target.program, cwd);
  await checkNativeProgram(program, target.kind === 'launch');
  if (target.kind === 'core') return { ...target, program, core: await locateCore(target.core) };
  if (target.kind === 'remote') return { ...target, program };
  launchCommands({ args: [], env: {}, ...target, program, cwd: cwd ?? '/' }, '');
  return { ...target, program, cwd };
}
