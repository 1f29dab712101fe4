/** What can be found wrong with a target before GDB is given it. */
import { VarwalkError } from '../../../../models/errors.js';
import type { Target } from '../../../../models/interfaces/debugger/target.js';
import {
  checkNativeProgram,
  interpreterOf,
  locateCore,
  locateFolder,
  locateProgram,
} from '../../../debuggers/program-file.js';
import { attachObstacle } from '../../../system/processes/process-list.js';
import { type Launch, launchCommands } from './launch-command.js';
import { locateStreams } from './launch-streams.js';

export type TargetOf<K extends Target['kind']> = Extract<Target, { kind: K }>;

/** The target with full paths. Throws, with nothing changed, if it is plain that it cannot work. */
export async function checked(target: Target, attachedTo: readonly number[]): Promise<Target> {
  if (target.kind === 'attach') {
    const obstacle = attachedTo.includes(target.pid) ? undefined : attachObstacle(target.pid);
    if (obstacle)
      throw new VarwalkError('attach_failed', `Cannot attach to process ${target.pid}. ${obstacle}`);
    return target;
  }
  if (target.kind === 'launch') {
    const launch = await checkedLaunch(target);
    launchCommands(launch, '');
    return { ...target, program: launch.program, cwd: launch.cwd };
  }
  if (target.program === undefined) return target;
  const program = await locateProgram(target.program);
  await checkNativeProgram(program, false);
  return target.kind === 'core'
    ? { ...target, program, core: await locateCore(target.core) }
    : { ...target, program };
}

/** The files of a launch as they are now. */
export async function checkedLaunch(target: TargetOf<'launch'>): Promise<Launch> {
  const cwd = await locateFolder(target.cwd);
  const program = await locateProgram(target.program, cwd);
  const interpreter = await interpreterOf(program);
  await checkNativeProgram(interpreter ?? program, true);
  return {
    args: [],
    env: {},
    ...target,
    ...(await locateStreams(target, program, cwd)),
    program,
    interpreter,
    cwd,
  };
}
