import { InputError } from '../../src/errors.js';
import type { InstrumentIdentity } from '../instrument.js';
import { Daqmx } from './library.js';
import type { DaqOptions } from './options.js';

export interface Board {
  identity: InstrumentIdentity;
  inputRangesV: number[];
  outputRangeV: number;
  maxSampleRateHz: number;
  /** At its top rate a multiplexer has little time to settle, so the clock passes this only for need. */
  easyRateHz: number;
  isMultiplexed: boolean;
}

export async function listBoards(): Promise<{ name: string; model: string }[]> {
  const daqmx = await Daqmx.load('this computer');
  const names = daqmx.text('GetSysDevNames').split(/,\s*/).filter(Boolean);
  return names.map((name) => ({ name, model: daqmx.text('GetDevProductType', name) }));
}

export function describeBoard(daqmx: Daqmx, options: DaqOptions): Board {
  const { device, outputDevice, inputs } = options;
  const model = daqmx.text('GetDevProductType', device);
  const inputRangesV = bipolarRanges(daqmx.floats('GetDevAIVoltageRngs', device));
  const outputRangesV = bipolarRanges(daqmx.floats('GetDevAOVoltageRngs', outputDevice));
  if (
    inputRangesV.length === 0 ||
    outputRangesV.length === 0 ||
    !daqmx.unsigned('GetDevAOSampClkSupported', outputDevice)
  ) {
    throw new InputError(
      `${device} (${model}) lacks bipolar inputs, or bipolar outputs on a sample clock. Use a board that has both, such as an X Series, or name an output module as the option outputDevice.`,
    );
  }
  if (daqmx.unsigned('GetDevIsSimulated', device)) {
    daqmx.warnings.add(
      `${device} is one of NI's simulated devices, so its inputs measure nothing.`,
    );
  }
  const isMultiplexed = !daqmx.unsigned('GetDevAISimultaneousSamplingSupported', device);
  const inputRateHz = Math.min(
    daqmx.float('GetDevAIMaxSingleChanRate', device),
    daqmx.float('GetDevAIMaxMultiChanRate', device) / (isMultiplexed ? inputs : 1),
  );
  return {
    identity: {
      model: `NI ${model}`,
      serialNumber: daqmx.unsigned('GetDevSerialNum', device).toString(16).toUpperCase(),
      firmware: `NI-DAQmx ${daqmx.unsigned('GetSysNIDAQMajorVersion')}`,
    },
    inputRangesV,
    outputRangeV: Math.max(...outputRangesV),
    maxSampleRateHz: Math.min(
      options.maxSampleRateHz ?? Infinity,
      daqmx.float('GetDevAOMaxRate', outputDevice),
      inputRateHz,
    ),
    easyRateHz: inputRateHz / (isMultiplexed ? 2 : 1),
    isMultiplexed,
  };
}

/** NI lists ranges as pairs of a low and a high end. */
function bipolarRanges(ends: Float64Array): number[] {
  const highs = ends.filter((high, index) => index % 2 === 1 && ends[index - 1] === -high);
  return [...new Set(highs.sort())];
}
