import type { AnalysedInput, AnalysedPoint } from '../../../server/messages.js';
import { settingText } from '../controls/numbers.js';
import type { Point } from '../points/verdict.js';
import { nameOf } from '../state/workspace.js';

/** A point among those of all selected inputs. */
export interface Row extends AnalysedPoint {
  /** The input's name, where there are several. */
  source?: string;
}

export function rowsOf(inputs: readonly AnalysedInput[]): Row[] {
  return inputs.flatMap(({ path, results }) =>
    results.map((result) => ({ ...result, source: inputs.length > 1 ? nameOf(path) : undefined })),
  );
}

export function frequencyText({ frequencyHz }: Pick<Point, 'frequencyHz'>): string {
  if (frequencyHz === undefined) return 'no frequency';
  return frequencyHz === 0 ? 'quasi-static' : `${settingText(frequencyHz, 3)} Hz`;
}

export function levelText(point: Point): string {
  if (point.targetHPeakAPerM !== undefined) return `${settingText(point.targetHPeakAPerM)} A/m`;
  const set = point.targetBPeakT ?? point.targetJPeakT;
  return `${set === undefined ? settingText(point.bPeakT, 2) : settingText(set)} T`;
}

export function temperatureText(temperatureC: number | undefined): string | undefined {
  return temperatureC === undefined ? undefined : `${Math.round(temperatureC)} °C`;
}

/** What sets a point's curve apart, beside its frequency and peak. */
export function conditionsOf(point: Point): string[] {
  const { axisRatio, duty, shape } = point;
  const temperatureC = point.targetTemperatureC ?? point.temperatureC;
  const biasAPerM = point.targetBiasAPerM ?? point.biasAPerM;
  return [
    temperatureText(temperatureC),
    biasAPerM !== undefined && `bias ${settingText(biasAPerM, 2)} A/m`,
    duty === undefined ? shape : `duty ${settingText(duty, 2)}`,
    axisRatio !== undefined && ratioText(axisRatio),
  ].filter((part) => typeof part === 'string');
}

function ratioText(axisRatio: number): string {
  const shown = Number(axisRatio.toFixed(2));
  return shown === 0 ? 'alternating' : shown === 1 ? 'circle' : `ellipse ${shown}`;
}

export function joined(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(', ');
}
