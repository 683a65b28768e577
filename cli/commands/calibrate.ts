import { Argument, type Command } from 'commander';
import { PROCEDURES, type ProcedureName } from '../../calibration/procedures/index.js';
import { combined } from '../../calibration/record.js';
import { type CalibratedValue, formatUncertain, valuesOf } from '../../calibration/summary.js';
import { calibrate } from '../../protocols/calibration/calibrate.js';
import { readCalibration, writeCalibration } from '../../protocols/calibration/record-file.js';
import { exists } from '../../protocols/files.js';
import { readTestFile } from '../../protocols/test-file/read.js';
import type { Uncertain } from '../../src/analysis/uncertainty/uncertain.js';
import { InputError } from '../../src/errors.js';
import { helpList } from '../cards/flags.js';
import { positiveNumber } from '../flags.js';
import { checkOutputs, writtenAs } from '../outputs.js';
import { Supervision } from '../run/supervision.js';
import { formatTable } from '../table.js';
import type { Terminal } from '../terminal.js';

interface Flags {
  out: string;
  referenceV?: number;
  referenceUncertaintyV?: number;
  referenceOhm?: number;
  referenceUncertaintyOhm?: number;
  solenoidPerM?: number;
  solenoidUncertaintyPerM?: number;
  add?: boolean;
  force?: boolean;
  json?: boolean;
}

const LARGEST_UNCERTAIN_SHARE = 0.1;
const ON_ITS_CERTIFICATE = 'its expanded uncertainty, k = 2';

export function define(command: Command, terminal: Terminal): void {
  command
    .addArgument(new Argument('<WHAT>', 'the procedure').choices(Object.keys(PROCEDURES)))
    .argument('<TEST>', 'a test file, for its rig, fixture and frequencies')
    .requiredOption('--out <FILE>', 'the record to write', writtenAs('json'))
    .option('--add', 'build on the record in that file, and add to it')
    .option('--force', 'replace that file')
    .option('--reference-v <V>', 'a DC reference, for the absolute gain', positiveNumber)
    .option('--reference-uncertainty-v <U>', ON_ITS_CERTIFICATE, positiveNumber)
    .option('--reference-ohm <R>', 'the reference resistor, for shunt', positiveNumber)
    .option('--reference-uncertainty-ohm <U>', ON_ITS_CERTIFICATE, positiveNumber)
    .option('--solenoid-per-m <K>', "the solenoid's A/m per ampere, for h-coil", positiveNumber)
    .option('--solenoid-uncertainty-per-m <U>', ON_ITS_CERTIFICATE, positiveNumber)
    .option('--json', 'print the record as one JSON document')
    .addHelpText('after', helpList('Procedures', PROCEDURES))
    .action((name: ProcedureName, path: string, flags: Flags) => run(name, path, flags, terminal));
}

async function run(
  name: ProcedureName,
  path: string,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const { out, add, force } = flags;
  if (add && force)
    throw new InputError('--add keeps the record and --force replaces it. Pass only one.');
  await checkOutputs([out], [path], true);
  const isThere = await exists(out);
  if (isThere && !add && !force) {
    throw new InputError(
      `${out} already exists. Pass --add to add to it, or --force to replace it.`,
    );
  }
  const standards = {
    'reference-voltage': standardOf(
      flags.referenceV,
      flags.referenceUncertaintyV,
      'reference',
      'v',
    ),
    'reference-resistor': standardOf(
      flags.referenceOhm,
      flags.referenceUncertaintyOhm,
      'reference',
      'ohm',
    ),
    solenoid: standardOf(flags.solenoidPerM, flags.solenoidUncertaintyPerM, 'solenoid', 'per-m'),
  };
  const file = await readTestFile(path, { pendingRecord: out });
  const earlier = isThere && add ? (await readCalibration(out)).entries : [];
  const calibration = combined([...(file.calibration?.entries ?? []), ...earlier]);

  const supervision = new Supervision(terminal);
  const { record, entries, warnings } = await calibrate({ ...file, calibration }, name, {
    standards,
    signal: supervision.signal,
    ask: () => supervision.ask('Press Enter when that is done.'),
    onStep: ({ wiring, instruction }) => terminal.note(`${wiring}: ${instruction}`),
  }).finally(() => supervision.end());
  await writeCalibration(out, record, isThere);

  if (flags.json) terminal.json(record);
  else {
    terminal.result(
      formatTable<CalibratedValue>(
        [
          { heading: 'Quantity', value: ({ quantity }) => quantity },
          { heading: 'Value, 95 %', value: formatUncertain },
          { heading: 'Unit', value: ({ unit }) => unit },
        ],
        entries.flatMap(valuesOf),
      ),
    );
  }
  for (const warning of warnings) terminal.warn(warning);
  terminal.note(
    `Wrote ${out}. Before a run, wire the bench for measuring, and name the record under rig.calibration.`,
  );
}

function standardOf(
  value: number | undefined,
  expanded: number | undefined,
  stem: string,
  unit: string,
): Uncertain | undefined {
  if (value === undefined && expanded === undefined) return undefined;
  if (value === undefined || expanded === undefined) {
    throw new InputError(
      `--${stem}-${unit} and --${stem}-uncertainty-${unit} go together. Give both.`,
    );
  }
  if (expanded > LARGEST_UNCERTAIN_SHARE * value) {
    throw new InputError(
      `${value} ± ${expanded} is no standard to calibrate against. Give --${stem}-uncertainty-${unit} in the unit of --${stem}-${unit}, not in per cent or ppm.`,
    );
  }
  return { value, standardUncertainty: expanded / 2 };
}
