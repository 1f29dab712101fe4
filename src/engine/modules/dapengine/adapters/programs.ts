/** Checks of programs that need not be native. */
import { constants } from 'node:fs';
import { access, stat } from 'node:fs/promises';
import { messageOf, quoted, VarwalkError } from '../../../../models/errors.js';
import { checkNativeProgram } from '../../../debuggers/program-file.js';

/** Throws unless it is a file or a folder that the server may read. */
export async function checkReadable(path: string): Promise<void> {
  try {
    await access(path, constants.R_OK);
    const stats = await stat(path);
    if (!stats.isFile() && !stats.isDirectory()) throw new Error('it is a device or a pipe');
  } catch (error) {
    throw new VarwalkError('not_executable', `The server cannot read ${quoted(path)}: ${messageOf(error)}.`);
  }
}

export async function checkScript(path: string): Promise<void> {
  try {
    await checkNativeProgram(path, false);
  } catch {
    return;
  }
  throw new VarwalkError(
    'not_executable',
    `${quoted(path)} is a compiled program, not a Python script. Debug it with gdbengine, or the adapter "lldb".`,
  );
}
