import { realpath } from 'node:fs/promises';
import { quoted } from '../../../../models/errors.js';
import { fingerprint } from '../../../debuggers/program-file.js';
import type { BreakpointTable } from '../breakpoints/table.js';
import type { Engine } from '../engine.js';
import { refusal } from '../gdb/errors.js';
import { cli, cliWord } from '../gdb/mi/quote.js';

/** The program whose symbols GDB has. */
export class LoadedProgram {
  /** Empty if there is none. */
  #fingerprint = '';

  constructor(
    private readonly engine: Engine,
    private readonly breakpoints: BreakpointTable,
  ) {}

  /** Gives warnings. */
  async load(program: string): Promise<string[]> {
    this.#fingerprint = await fingerprint(program);
    this.engine.inferiors.symbolsVersion += 1;
    const { output } = await this.engine
      .sendSlow(cli(`file ${cliWord(program)}`))
      .catch(
        refusal(
          'not_executable',
          (said) =>
            `GDB cannot load ${quoted(program)}: ${said} Check that it is whole, and built for this machine.`,
        ),
      );
    return output.includes('No debugging symbols found') && !output.includes('/.build-id/')
      ? [`${quoted(program)} has no debug information, so there are no lines or variables. Build it with -g.`]
      : [];
  }

  /** For a target that names no program, where GDB finds one by itself. */
  expectAny(): void {
    this.#fingerprint ||= 'found by GDB';
  }

  /** Whether it is this program as it is on disk now. After an exec, GDB has the other program loaded. */
  async isCurrent(program: string): Promise<boolean> {
    const { result: inGdb } = await this.engine.gdb.ask<string | null>('loaded_program');
    const same = inGdb !== null && (await realpath(inGdb).catch(() => '')) === (await realpath(program));
    return same && this.#fingerprint === (await fingerprint(program));
  }

  /** GDB disables a breakpoint that it cannot find in a new program, so they are taken out first. */
  async unload(): Promise<void> {
    const { gdb, inferiors } = this.engine;
    await this.breakpoints.uninstall();
    if (this.#fingerprint === '') return;
    this.#fingerprint = '';
    inferiors.symbolsVersion += 1;
    await gdb.ask('stop_on_faults', { enabled: false });
    await gdb.send(cli('file'));
    // GDB remembers the last process's registers, and would refuse a program of another width.
    await gdb.send(cli('unset tdesc filename'));
  }
}
