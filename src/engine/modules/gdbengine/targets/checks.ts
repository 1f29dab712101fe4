/** What can be found wrong with a target before GDB is given it. */
import { quoted, VarwalkError } from '../../../../models/errors.js';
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

async function libraryFolder(field: string, name: string): Promise<string> {
  const path = await locateFolder(name, field);
  if (!/[:\n]|\s$/.test(path)) return path;
  throw new VarwalkError(
    'bad_target',
    `GDB cannot take ${quoted(path)} in "${field}": it has a colon, a newline or a last space. Give a symlink to it.`,
  );
}

async function withLibraryFolders(target: TargetOf<'attach' | 'core' | 'remote'>): Promise<Target> {
  const { sysroot, libraryPath = [] } = target;
  return {
    ...target,
    ...(sysroot !== undefined && { sysroot: await libraryFolder('sysroot', sysroot) }),
    libraryPath: await Promise.all(libraryPath.map((name) => libraryFolder('libraryPath', name))),
  };
}

/** The target with full paths. Throws, with nothing changed, if it is plain that it cannot work. */
export async function checked(target: Target, attachedTo: readonly number[]): Promise<Target> {
  if (target.kind === 'attach') {
    const obstacle = attachedTo.includes(target.pid) ? undefined : attachObstacle(target.pid);
    if (obstacle)
      throw new VarwalkError('attach_failed', `Cannot attach to process ${target.pid}. ${obstacle}`);
    return withLibraryFolders(target);
  }
  if (target.kind === 'launch') {
    const launch = await checkedLaunch(target);
    launchCommands(launch, '');
    return { ...target, program: launch.program, cwd: launch.cwd };
  }
  if (target.program === undefined) return withLibraryFolders(target);
  const program = await locateProgram(target.program);
  await checkNativeProgram(program, false);
  return withLibraryFolders({
    ...target,
    program,
    ...(target.kind === 'core' && { core: await locateCore(target.core) }),
  });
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
