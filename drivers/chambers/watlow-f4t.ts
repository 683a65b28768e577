import { z } from 'zod';
import { InputError, MeasurementError } from '../../src/errors.js';
import { connectedSchema } from '../transports/connection.js';
import type { Registers } from '../transports/modbus.js';
import type { Chamber } from './chamber.js';
import { checkedReading, checkReadBack, checkWithinLimits } from './set-point.js';
import { CELSIUS, FAHRENHEIT, modbusAddress, type Scale } from './watlow.js';

export const watlowF4tSchema = connectedSchema({
  driver: z.literal('watlow-f4t'),
  address: modbusAddress,
  loop: z.int().min(1).max(4).default(1).describe('The control loop for temperature.'),
  cascade: z.boolean().default(false).describe("Control and read the part's own temperature."),
  wordOrder: z.enum(['low-high', 'high-low']).default('low-high').describe('As on its panel.'),
  runEvent: z.int().min(1).max(4).optional().describe('The event that makes the chamber run.'),
  alarms: z.int().min(0).max(14).default(6).describe('How many of its alarms to watch.'),
});

// Data Map 1.
const LOOP = { mode: 2730, lowest: 2774, highest: 2776, setPoint: 2782, measured: 2820 };
const CASCADE = { setPoint: 4042, measured: 4180 };
const LOOP_STRIDE = 160;
const LINK_UNIT = { tcp: 6730, rtu: 14080 };
const FIRST_EVENT = 16594;
const FIRST_ALARM = 1356;
const ALARM_STRIDE = 100;
const SCALES: Record<number, Scale | undefined> = { 15: CELSIUS, 30: FAHRENHEIT };
const AUTO = 10;
const ON = 63;
const NO_ALARM = [88, 61, 12];

export class WatlowF4t implements Chamber {
  constructor(
    private readonly registers: Registers,
    private readonly options: z.infer<typeof watlowF4tSchema>,
  ) {}

  async setTemperature(temperatureC: number): Promise<void> {
    const { registers, options } = this;
    const { scale, lowC, highC } = await this.readSetUp();
    checkWithinLimits(registers.subject, temperatureC, lowC, highC);
    const setPoint = options.cascade ? CASCADE.setPoint : this.ofLoop(LOOP.setPoint);
    await this.writeFloat(setPoint, scale.fromCelsius(temperatureC));
    checkReadBack(registers.subject, temperatureC, scale.toCelsius(await this.readFloat(setPoint)));
    if (!options.cascade) await registers.write(this.ofLoop(LOOP.mode), [AUTO]);
    if (options.runEvent) await registers.write(FIRST_EVENT + 2 * (options.runEvent - 1), [ON]);
  }

  async readTemperature(): Promise<number> {
    const { registers, options } = this;
    const { scale } = await this.readSetUp();
    for (let alarm = 0; alarm < options.alarms; alarm++) {
      const [state] = await registers.read(FIRST_ALARM + ALARM_STRIDE * alarm, 1);
      if (NO_ALARM.includes(state)) continue;
      throw new MeasurementError(
        `${registers.subject} reports alarm ${alarm + 1} (state ${state}). Find its cause and clear it on the panel.`,
      );
    }
    const measured = options.cascade ? CASCADE.measured : this.ofLoop(LOOP.measured);
    return checkedReading(registers.subject, scale.toCelsius(await this.readFloat(measured)));
  }

  close(): Promise<void> {
    return this.registers.close();
  }

  /** Read each time, since the panel can change it. The link's unit is not the display's. */
  private async readSetUp(): Promise<{ scale: Scale; lowC: number; highC: number }> {
    const { subject, framing } = this.registers;
    const [unit] = await this.registers.read(LINK_UNIT[framing], 1);
    const scale = SCALES[unit];
    if (scale === undefined) {
      throw new InputError(
        `${subject} gives ${unit} as its temperature unit, which no F4T does. Check the model, and choose Data Map 1 on its panel.`,
      );
    }
    const low = await this.readFloat(this.ofLoop(LOOP.lowest));
    const high = await this.readFloat(this.ofLoop(LOOP.highest));
    // With its words exchanged, a float is nearly always vanishingly small or huge.
    const isPlausible = (value: number): boolean =>
      value === 0 || (Math.abs(value) > 1e-3 && Math.abs(value) < 1e6);
    if (!(isPlausible(low) && isPlausible(high) && low < high)) {
      throw new InputError(
        `${subject} gives set point limits that make no sense. Set rig.chamber.wordOrder to the word order on its panel.`,
      );
    }
    return { scale, lowC: scale.toCelsius(low), highC: scale.toCelsius(high) };
  }

  private ofLoop(register: number): number {
    return register + LOOP_STRIDE * (this.options.loop - 1);
  }

  private async readFloat(register: number): Promise<number> {
    const words = this.inWordOrder(await this.registers.read(register, 2));
    const view = new DataView(new ArrayBuffer(4));
    words.forEach((word, i) => view.setUint16(2 * i, word));
    return Number(view.getFloat32(0).toPrecision(7));
  }

  private writeFloat(register: number, value: number): Promise<void> {
    const view = new DataView(new ArrayBuffer(4));
    view.setFloat32(0, value);
    return this.registers.write(register, this.inWordOrder([view.getUint16(0), view.getUint16(2)]));
  }

  private inWordOrder(words: number[]): number[] {
    return this.options.wordOrder === 'low-high' ? words.toReversed() : words;
  }
}
