/** Tells the program's own code from that of the system and the toolchain. */
import { existsSync } from 'node:fs';
import { basename, isAbsolute, normalize } from 'node:path';
import type { Frame } from '../../models/status.js';
import { shortName } from './short-name.js';

/** Installed headers, and the sources of the compilers' libraries wherever those were built. */
const SYSTEM_SOURCE = new RegExp(
  [
    '(^|/)usr/(local/)?include/',
    '^/usr/(local/)?(lib|lib64|go)/',
    '^/usr/share/go',
    '/include/c\\+\\+/',
    '/lib(64)?/(gcc|clang)/',
    '(^|/)(libstdc\\+\\+-v3|libsanitizer|libgcc|libgfortran|libgomp|compiler-rt|libcxx|libcxxabi)/',
    '(^|/)sysdeps/(unix|nptl|posix|generic|pthread|x86|x86_64|aarch64)/',
    '^/(rustc|rust/deps)/',
    '^/usr/src/(rustc|glibc|debug/(glibc|gcc))',
    '(^|/)library/(std|core|alloc|test|panic_\\w+)/src/',
    '(^|/)<[\\w -]+>$',
  ].join('|'),
);
const TOOLCHAIN_LIBRARY =
  /^(ld-(linux|musl)|linux-(vdso|gate)|libclang_rt\.|libstd-[0-9a-f]+\.so|lib(c|m|dl|rt|pthread|stdc\+\+|gcc_s|c\+\+|c\+\+abi|unwind|atomic|gomp|omp|gfortran|quadmath|(a|hwa|l|t|ub)san)(-[\d.]+)?\.so)/;
const SYSTEM_LIBRARY = /^\/(usr\/)?lib(32|64)?\//;

/**
 * `library` is the shared library that holds the code, if one does. `libraryCode` is the setting of that name:
 * more folders, or files, whose sources and libraries are not the program's own.
 */
export function isOwnCode(
  { file, library }: Pick<Frame, 'file' | 'library'>,
  libraryCode: readonly string[] = [],
): boolean {
  if (file === undefined) return false;
  const source = normalize(file);
  if (SYSTEM_SOURCE.test(source)) return false;
  if (libraryCode.some((part) => holds(source, part) || holds(library ?? '', part))) return false;
  if (library === undefined) return true;
  if (TOOLCHAIN_LIBRARY.test(basename(library))) return false;
  // A distribution's library can have debug information, which names sources that are not installed.
  return !SYSTEM_LIBRARY.test(library) || (isAbsolute(source) && existsSync(source));
}

/** Whether `part` is one or more whole components of the path; its first ones if `part` starts with a slash. */
function holds(path: string, part: string): boolean {
  const wanted = normalize(`/${part}/`);
  return isAbsolute(part) ? `${path}/`.startsWith(wanted) : `/${path}/`.includes(wanted);
}

/** Adds `own` and `shortName`. `library` is for a debugger that names none in a frame that has a source. */
export function classified<F extends Pick<Frame, 'function' | 'file' | 'library'>>(
  frame: F,
  libraryCode: readonly string[] = [],
  library = frame.library,
): F & Pick<Frame, 'own' | 'shortName'> {
  return {
    ...frame,
    own: isOwnCode({ file: frame.file, library }, libraryCode),
    shortName: frame.function === undefined ? undefined : shortName(frame.function),
  };
}
