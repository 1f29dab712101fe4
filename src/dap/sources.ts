/** Source files and lines, as the server names them and as the editor does. */
import { existsSync } from 'node:fs';
import { basename, isAbsolute, join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { VarwalkError } from '../models/errors.js';
import type { SourceMap } from './configuration.js';
import { Handles } from './protocol/handles.js';

/** By the longest folder that holds the path. */
function moved(path: string, folders: readonly (readonly [from: string, to: string])[]): string {
  for (const [from, to] of folders.toSorted(([one], [other]) => other.length - one.length)) {
    const below = relative(from, path);
    if (isAbsolute(from) === isAbsolute(path) && !/^\.\.(\/|$)/.test(below)) return join(to, below);
  }
  return path;
}

export class Sources {
  /** For files that the editor does not have, and must ask for. */
  readonly #references = new Handles<string>('source');
  readonly #known = new Map<string, Dap.Source>();
  /** What the editor calls the first line. */
  readonly #firstLine: number;
  readonly firstColumn: number;

  /** `map` leads from the server's folders to the editor's. */
  constructor(
    private readonly traits: Partial<Dap.InitializeRequestArguments>,
    private readonly map: SourceMap,
  ) {
    this.#firstLine = traits.linesStartAt1 === false ? 0 : 1;
    this.firstColumn = traits.columnsStartAt1 === false ? 0 : 1;
  }

  serverPath(path: string): string {
    return moved(
      path,
      this.map.map(({ from, to }) => [to, from]),
    );
  }

  serverFile({ path, sourceReference }: Dap.Source): string {
    if (sourceReference) return this.#references.get(sourceReference);
    if (typeof path !== 'string') throw new VarwalkError('invalid_request', 'The source has no "path".');
    return this.serverPath(path.startsWith('file://') ? fileURLToPath(path) : path);
  }

  serverLine(line: number): number {
    return line + 1 - this.#firstLine;
  }

  editorLine(line: number): number {
    return line - 1 + this.#firstLine;
  }

  editorSource(file: string): Dap.Source {
    const source = this.#known.get(file) ?? this.#describe(file);
    this.#known.set(file, source);
    return source;
  }

  #describe(file: string): Dap.Source {
    const path = moved(
      file,
      this.map.map(({ from, to }) => [from, to]),
    );
    const named = {
      name: basename(path),
      path: this.traits.pathFormat === 'uri' ? pathToFileURL(path).href : path,
    };
    return isAbsolute(path) && existsSync(path)
      ? named
      : { ...named, sourceReference: this.#references.add(file) };
  }
}
