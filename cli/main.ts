#!/usr/bin/env node
import { runCommandLine } from './program.js';

// A closed pipe or terminal must not end the process while a bench is live.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

process.exitCode = await runCommandLine(process.argv.slice(2), {
  stdout: process.stdout,
  stderr: process.stderr,
});

// A hung driver may hold the process open for ever. By now the outputs are safe and the run is stored.
await Promise.all(
  [process.stdout, process.stderr].map(
    (stream) => new Promise((resolve) => stream.write('', resolve)),
  ),
);
setTimeout(() => process.exit(), 500).unref();
