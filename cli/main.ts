#!/usr/bin/env node
import { runCommandLine } from './program.js';

// A closed pipe or terminal must not end the process while a bench is live.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

process.exitCode = await runCommandLine(process.argv.slice(2), {
  stdout: process.stdout,
  stderr: process.stderr,
});
