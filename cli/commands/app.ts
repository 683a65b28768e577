import { spawn } from 'node:child_process';
import type { Command } from 'commander';
import { STOP_SIGNALS } from '../../drivers/stop-signals.js';
import { startServer } from '../../server/server.js';
import { portNumber } from '../flags.js';
import type { Terminal } from '../terminal.js';

interface Flags {
  port?: number;
  open: boolean;
  workspace: string;
  allowDriver?: string[];
}

export function define(command: Command, terminal: Terminal): void {
  command
    .option('--port <N>', 'the port on this computer (default: a free one)', portNumber)
    .option('--no-open', 'only print the address')
    .option('--workspace <DIR>', 'the folder for tests, runs and cards', '.')
    .option(
      '--allow-driver <FILE>',
      "a driver module outside the workspace's drivers/ that tests may name; again for each",
      (path: string, earlier: string[] | undefined) => [...(earlier ?? []), path],
    )
    .action((flags: Flags) => serve(flags, terminal));
}

async function serve(
  { port, open, workspace, allowDriver }: Flags,
  terminal: Terminal,
): Promise<void> {
  const server = await startServer({ port, workspace, allowedDrivers: allowDriver });
  const { bench } = server;
  let onSignal: (name: string) => void = () => undefined;
  const signalled = new Promise<string>((resolve) => (onSignal = resolve));
  // A suspended server could not pass STOP on.
  const onSuspend = (): void => {
    if (bench.isBusy) terminal.note('The app cannot be suspended while the bench is in use.');
    else process.kill(process.pid, 'SIGSTOP');
  };
  // They stay until the end, so that a second Ctrl-C does not cut the first short.
  for (const name of STOP_SIGNALS) process.on(name, onSignal);
  process.on('SIGTSTP', onSuspend);

  terminal.result(server.address);
  terminal.note(
    `The workspace is ${server.workspace.root}. Ctrl-C sets the outputs to zero and ends the app.`,
  );
  if (open) openBrowser(server.address, () => terminal.note('Open the address in a browser.'));

  const name = await signalled;
  const wasBusy = bench.isBusy;
  await server.close(`Stopped by ${name}.`);
  for (const each of STOP_SIGNALS) process.off(each, onSignal);
  process.off('SIGTSTP', onSuspend);
  const ending = bench.status?.ending;
  if (ending?.outputsAtZero === false) {
    terminal.note(`error: ${ending.reason ?? ''}`);
    terminal.exitStatus = 1;
  } else if (wasBusy) terminal.note('The outputs are at zero.');
}

function openBrowser(address: string, onFailure: () => void): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ['open'],
    win32: ['rundll32', 'url.dll,FileProtocolHandler'],
  };
  const [program, ...args] = openers[process.platform] ?? ['xdg-open'];
  spawn(program, [...args, address], { stdio: 'ignore', detached: true })
    .on('error', onFailure)
    .on('exit', (status) => status !== 0 && onFailure())
    .unref();
}
