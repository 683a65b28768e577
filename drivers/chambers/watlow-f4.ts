import { z } from 'zod';
import { InputError, MeasurementError } from '../../src/errors.js';
import { connectedSchema } from '../transports/connection.js';
import type { Registers } from '../transports/modbus.js';
import type { Chamber } from './chamber.js';
import { checkedReading, checkReadBack, checkWithinLimits } from './set-point.js';
import { CELSIUS, FAHRENHEIT, modbusAddress, type Scale } from './watlow.js';

export const watlowF4Schema = connectedSchema({
  driver: z.literal('watlow-f4'),
  address: modbusAddress,
  runOutput: z
    .int()
    .min(1)
    .max(8)
    .optional()
    .describe('The digital output that makes the chamber run.'),
});

const REGISTER = {
  measured: 100,
  operation: 200,
  setPoint: 300,
  lowest: 602,
  highest: 603,
  decimals: 606,
  unit: 901,
  firstOutput: 2000,
};
const OUTPUT_STRIDE = 10;
const PROFILE_RUNNING_OR_HELD = [2, 3];
const MAX_DECIMALS = 3;

export class WatlowF4 implements Chamber {
  constructor(
    private readonly registers: Registers,
    private readonly options: z.infer<typeof watlowF4Schema>,
  ) {}

  async setTemperature(temperatureC: number): Promise<void> {
    const { registers, options } = this;
    const { subject } = registers;
    const scale = await this.readScale();
    if (PROFILE_RUNNING_OR_HELD.includes(await this.readSigned(REGISTER.operation))) {
      throw new MeasurementError(
        `${subject} is running a profile, which overrides the set point. End the profile on its panel.`,
      );
    }
    const readC = async (register: number): Promise<number> =>
      scale.toCelsius(await this.readSigned(register));
    const [lowC, highC] = [await readC(REGISTER.lowest), await readC(REGISTER.highest)];
    checkWithinLimits(subject, temperatureC, lowC, highC);
    await registers.write(REGISTER.setPoint, [scale.fromCelsius(temperatureC) & 0xffff]);
    checkReadBack(subject, temperatureC, await readC(REGISTER.setPoint));
    if (options.runOutput) {
      await registers.write(REGISTER.firstOutput + OUTPUT_STRIDE * (options.runOutput - 1), [1]);
    }
  }

  async readTemperature(): Promise<number> {
    const scale = await this.readScale();
    const measuredC = scale.toCelsius(await this.readSigned(REGISTER.measured));
    return checkedReading(this.registers.subject, measuredC);
  }

  close(): Promise<void> {
    return this.registers.close();
  }

  /** Registers hold whole numbers with an implied decimal point. */
  private async readScale(): Promise<Scale> {
    const unit = await this.readSigned(REGISTER.unit);
    const decimals = await this.readSigned(REGISTER.decimals);
    if (![0, 1].includes(unit) || decimals < 0 || decimals > MAX_DECIMALS) {
      throw new InputError(
        `${this.registers.subject} gives unit ${unit} with ${decimals} decimal places, which no F4 does. Check the model: an F4T needs the driver watlow-f4t.`,
      );
    }
    const degrees = unit === 1 ? CELSIUS : FAHRENHEIT;
    return {
      toCelsius: (value) => degrees.toCelsius(value / 10 ** decimals),
      fromCelsius: (valueC) => Math.round(degrees.fromCelsius(valueC) * 10 ** decimals),
    };
  }

  private async readSigned(register: number): Promise<number> {
    return Int16Array.from(await this.registers.read(register, 1))[0];
  }
}
