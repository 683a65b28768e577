import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCommandLine } from '../../cli/program.js';
import { projectPath } from './needs.js';

/** Measures a protocol on the example's two-axis bench, with H-coil gain to spare. Returns the run's folder. */
export async function rotatingRun(folder: string, protocol: object): Promise<string> {
  const [test, run] = ['test.yaml', 'run'].map((name) => join(folder, name));
  const quick = { samplesPerPeriod: 512, demagnetisation: { enabled: false }, ...protocol };
  const bench = readFileSync(projectPath('examples/rotational.yaml'), 'utf8')
    .replace(/^protocol:[^]*/m, '')
    .replaceAll('gain: 500', 'gain: 50');
  writeFileSync(test, `${bench}protocol: ${JSON.stringify(quick)}\n`);
  let said = '';
  const log = { write: (text: string) => (said += text) };
  const status = await runCommandLine(['run', test, '--out', run], { stdout: log, stderr: log });
  if (status !== 0) throw new Error(said);
  return run;
}
