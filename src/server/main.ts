#!/usr/bin/env node
import { runCommandLine } from '../cli/program.js';

// An outside dynmod may have left a timer or a socket behind, which must not keep the process alive.
process.exit(await runCommandLine(process.argv.slice(2)));
