/** All quoting for GDB is here: users' text must stay text in an MI command, a CLI command and a shell. */

/** One MI command, made by `mi` or `cli`, so it is known to be a single line. */
export type MiCommand = string & { readonly brand: unique symbol };

type MiArgument = string | Buffer | number | undefined | false;

function octal(character: string): string {
  return `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
}

/** Text goes as UTF-8; a Buffer goes as its very bytes. */
function cString(text: string | Buffer): string {
  if (typeof text !== 'string') return `"${text.toString('latin1').replace(/./gs, octal)}"`;
  return `"${text.replace(/[^ -~\x80-\uffff]|["\\]/g, octal)}"`;
}

/** Words that `mi` passes unquoted. GDB looks for options such as `--thread` before it removes quotes. */
export class Options {
  readonly text: string;

  constructor(...words: (`-${string}` | number | undefined | false)[]) {
    this.text = words.filter((word) => word !== undefined && word !== false).join(' ');
  }
}

/** Selects a thread and a frame for one command. */
export function at(place: { threadId?: number | undefined; frame?: number | undefined }): Options {
  if (place.threadId === undefined) return new Options();
  return new Options('--thread', place.threadId, '--frame', place.frame ?? 0);
}

/** An MI command. Every string argument is quoted; `undefined` and `false` are left out. */
export function mi(name: `-${string}`, ...args: (MiArgument | Options)[]): MiCommand {
  const words = args
    .filter((arg) => arg !== undefined && arg !== false)
    .map((arg) => (arg instanceof Options ? arg.text : typeof arg === 'number' ? String(arg) : cString(arg)));
  return [name, ...words.filter(Boolean)].join(' ') as MiCommand;
}

/** A command in GDB's own language. It may hold any character, a newline too. */
export function cli(command: string, place: Options = new Options()): MiCommand {
  return mi('-interpreter-exec', place, 'console', command);
}

/** One argument of a CLI command that splits its arguments, as `file` and `set substitute-path` do. */
export function cliWord(text: string): string {
  return `"${text.replace(/["'\\]/g, '\\$&')}"`;
}

export function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A Python string literal. */
export function pythonString(text: string): string {
  return `bytes.fromhex("${Buffer.from(text).toString('hex')}").decode()`;
}
