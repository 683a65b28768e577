import { InputError, MeasurementError } from '../../src/errors.js';
import { rounded } from '../../src/text.js';

/** Controllers keep a tenth of a degree, and some only whole degrees. */
const READ_BACK_TOLERANCE_C = 0.51;
const ABSOLUTE_ZERO_C = -273.15;
const HOTTEST_C = 1500;

export function isTemperature(valueC: number): boolean {
  return valueC > ABSOLUTE_ZERO_C && valueC < HOTTEST_C;
}

/** Controllers report a broken sensor as a wild number. */
export function checkedReading(subject: string, valueC: number): number {
  if (isTemperature(valueC)) return valueC;
  throw new MeasurementError(
    `${subject} reads ${rounded(valueC)} °C, which cannot be right. Check its sensor.`,
  );
}

export function checkWithinLimits(
  subject: string,
  wantedC: number,
  lowC: number,
  highC: number,
): void {
  if (wantedC >= lowC && wantedC <= highC) return;
  throw new InputError(
    `${subject} allows ${rounded(lowC)} to ${rounded(highC)} °C, not ${rounded(wantedC)} °C. Change protocol.temperaturesC, or the limits on its panel.`,
  );
}

export function checkReadBack(subject: string, wantedC: number, heldC: number): void {
  if (Math.abs(heldC - wantedC) <= READ_BACK_TOLERANCE_C) return;
  throw new MeasurementError(
    `${subject} holds a set point of ${rounded(heldC)} °C after being sent ${rounded(wantedC)} °C. Allow remote control on its panel, and end any program that it is running.`,
  );
}
