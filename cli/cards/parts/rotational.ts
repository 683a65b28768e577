import { InvalidArgumentError, Option } from 'commander';
import { withProperties } from '../../../src/cards/properties.js';
import { InputError } from '../../../src/errors.js';
import { finiteNumber, positiveNumber } from '../../flags.js';
import type { FieldFlags } from '../rotational/field.js';
import type { LocusFlags } from '../rotational/loci.js';
import { sectionReport } from '../rotational/section-report.js';
import type { CommandPart } from './part.js';

const FIELD_ONLY = {
  volumes: '--volumes',
  region: '--region',
  stackLengthMm: '--stack-length-mm',
  stackingFactor: '--stacking-factor',
  stepsPerPeriod: '--steps-per-period',
} as const;

export const rotationalCommands: CommandPart<FieldFlags & LocusFlags> = {
  describe: ({ rotational }) =>
    rotational && { json: { ...rotational, points: undefined }, text: sectionReport(rotational) },

  addPredictFlags(command) {
    command
      .optionsGroup('Rotating flux, and field solutions:')
      .addOption(
        new Option('--axis-ratio <R>', 'an ellipse: 0 is alternating flux, and 1 a circle')
          .argParser(share)
          .conflicts(['duty', 'waveform', 'field']),
      )
      .addOption(
        new Option('--field <FILE>', "a solver's B(t) in each element, as CSV or .npy").conflicts([
          'bPeakT',
          'duty',
          'points',
          'waveform',
          'method',
        ]),
      )
      .option('--volumes <FILE>', "the field's volumes and regions, if it has none itself")
      .option(
        '--region <NAME>',
        'count only this region of the field; may be repeated',
        (name: string, earlier: string[] | undefined) => [...(earlier ?? []), name],
      )
      .option('--stack-length-mm <L>', 'for a field that gives areas', positiveNumber)
      .option('--stacking-factor <K>', 'for a field that takes the stack as one solid', share)
      .option('--steps-per-period <N>', "the field's last N steps are the period", count)
      .option('--harmonics <N>', 'how many to list for a locus or a field (default: 9)', count);
  },

  async predict(stored, flags, reading, terminal) {
    const stray = Object.entries(FIELD_ONLY).find(([key]) => key in flags);
    if (stray && flags.field === undefined) {
      throw new InputError(`${stray[1]} describes a field. Pass --field FILE, or leave it out.`);
    }
    if (flags.harmonics !== undefined && (flags.field ?? flags.waveform) === undefined)
      throw new InputError('--harmonics lists those of a --waveform or a --field. Leave it out.');
    if (flags.model !== undefined && flags.model !== 'rotational') {
      if ((flags.field ?? flags.axisRatio) === undefined) return false;
      throw new InputError(
        `The ${flags.model} model takes no ${flags.field === undefined ? '--axis-ratio' : '--field'}. Leave out --model.`,
      );
    }
    const hasOnlyVectorModel = !stored.rotational && stored.hysteresis?.model.startsWith('vector-');
    if (hasOnlyVectorModel && flags.model === undefined && flags.waveform !== undefined)
      return false;
    const card = { ...stored, material: withProperties(stored.material, flags) };
    if (flags.field === undefined) {
      const { predictLoci } = await import('../rotational/loci.js');
      return predictLoci(card, flags, reading, terminal);
    }
    const { printField } = await import('../rotational/field.js');
    await printField(card, flags.field, flags, reading, terminal);
    return true;
  },
};

function share(text: string): number {
  const value = finiteNumber(text);
  if (value < 0 || value > 1) throw new InvalidArgumentError('Give a number from 0 to 1.');
  return value;
}

function count(text: string): number {
  const value = finiteNumber(text);
  if (Number.isInteger(value) && value >= 0) return value;
  throw new InvalidArgumentError('Give a whole number.');
}
