import { InputError } from '../../errors.js';
import { damaged } from '../bytes.js';
import { quoted } from '../table.js';
import type { TdmsObject } from './tdms-metadata.js';

const RAW_SOURCE = 0xffffffff;
const MAX_SCALES = 32;

/** Turns a channel's converter codes into its unit, in place, by the scales in its properties. */
export function applyScales(values: Float64Array, channel: TdmsObject, file: string): void {
  const { properties, path } = channel;
  if (properties.get('NI_Scaling_Status') === 'scaled') return;
  const numberOf = (name: string): number => {
    const value = properties.get(name);
    if (typeof value === 'number') return value;
    throw damaged(file, `the scale of ${quoted(path)} lacks ${name}`);
  };
  const declared = properties.get('NI_Number_Of_Scales');
  const typed = [...properties.keys()].map((name) => /^NI_Scale\[(\d+)\]_Scale_Type$/.exec(name));
  let scale =
    typeof declared === 'number'
      ? declared - 1
      : Math.max(-1, ...typed.map((match) => Number(match?.[1] ?? -1)));

  const polynomials: number[][] = [];
  while (scale !== RAW_SOURCE && properties.has(`NI_Scale[${scale}]_Scale_Type`)) {
    const kind = String(properties.get(`NI_Scale[${scale}]_Scale_Type`));
    const prefix = `NI_Scale[${scale}]_${kind}`;
    if (kind === 'Linear') {
      polynomials.unshift([numberOf(`${prefix}_Y_Intercept`), numberOf(`${prefix}_Slope`)]);
    } else if (kind === 'Polynomial') {
      const length = Math.min(numberOf(`${prefix}_Coefficients_Size`), properties.size);
      polynomials.unshift(
        Array.from({ length }, (_, k) => numberOf(`${prefix}_Coefficients[${k}]`)),
      );
    } else {
      throw new InputError(
        `${file}: ${quoted(path)} has a scale of the type ${quoted(kind)}, and only linear and polynomial ones are read. Log it as scaled data.`,
      );
    }
    if (polynomials.length > MAX_SCALES) throw damaged(file, 'its scales refer to each other');
    const source = properties.get(`${prefix}_Input_Source`);
    scale = typeof source === 'number' ? source : RAW_SOURCE;
  }
  const daqmx = channel.index?.daqmx;
  if (polynomials.length === 0 && daqmx !== undefined && daqmx.bit === undefined) {
    throw new InputError(
      `${file}: ${quoted(path)} holds converter codes with no scale. Log it as scaled data.`,
    );
  }
  for (const coefficients of polynomials) {
    for (let i = 0; i < values.length; i++) {
      let sum = 0;
      for (let k = coefficients.length - 1; k >= 0; k--) sum = sum * values[i] + coefficients[k];
      values[i] = sum;
    }
  }
}
