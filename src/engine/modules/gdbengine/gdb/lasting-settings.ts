import type { Gdb } from './gdb.js';
import { cli, type MiCommand } from './mi/quote.js';

/** Settings that belong to the session, so that a new GDB is given them too. */
export class LastingSettings {
  readonly #given = new Map<string, MiCommand>();

  constructor(private readonly gdb: Gdb) {}

  /** Runs the command `setting value`. */
  async give(setting: string, value: string): Promise<void> {
    const command = cli(`${setting} ${value}`);
    await this.gdb.send(command);
    this.#given.set(setting, command);
  }

  async restore(): Promise<void> {
    for (const command of this.#given.values()) await this.gdb.send(command);
  }
}
