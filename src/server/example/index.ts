/** The program that the start page and `npm run example` offer. */
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import which from 'which';
import { childEnvironment } from '../../engine/system/processes/guarded-process.js';
import { messageOf, VarwalkError } from '../../models/errors.js';

const SOURCE = fileURLToPath(new URL('program.cc', import.meta.url));
/** An image with no compiler has the program built here. */
const PREBUILT = fileURLToPath(new URL('program', import.meta.url));
const FIRST_LINE_TAG = '// Start here.';
const COMPILERS = ['g++', 'c++', 'clang++'];
const COMPILE_TIMEOUT_MS = 120_000;

/** Compiles the example into the session's folder, unless it is already built. */
export async function prepareExample(
  folder: () => Promise<string>,
  prebuilt = PREBUILT,
): Promise<{ program: string; file: string; line: number }> {
  const lines = (await readFile(SOURCE, 'utf8')).split('\n');
  return {
    program: existsSync(prebuilt) ? prebuilt : await compileInto(await folder()),
    file: SOURCE,
    line: lines.findIndex((line) => line.includes(FIRST_LINE_TAG)) + 1,
  };
}

async function compileInto(folder: string): Promise<string> {
  const program = join(folder, 'tram');
  const compiler = await findCompiler();
  try {
    await promisify(execFile)(compiler, ['-std=c++17', '-g', '-O0', SOURCE, '-o', program], {
      env: childEnvironment(),
      timeout: COMPILE_TIMEOUT_MS,
    });
  } catch (cause) {
    throw new VarwalkError(
      'tool_missing',
      `${compiler} could not build the example. Install a working C++ compiler, such as g++. ${messageOf(cause)}`,
      { cause },
    );
  }
  return program;
}

async function findCompiler(): Promise<string> {
  for (const name of COMPILERS) {
    const path = await which(name, { nothrow: true });
    if (path) return path;
  }
  throw new VarwalkError(
    'tool_missing',
    'The example needs a C++ compiler on the server. Install one, for instance with `apt-get install g++`.',
  );
}
