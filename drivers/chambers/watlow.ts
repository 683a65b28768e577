import { z } from 'zod';

export const modbusAddress = z.int().min(1).max(247).default(1).describe('Its Modbus address.');

/** The scale in which a Watlow controller sends and takes temperatures. */
export interface Scale {
  toCelsius(value: number): number;
  fromCelsius(valueC: number): number;
}

export const CELSIUS: Scale = { toCelsius: (value) => value, fromCelsius: (valueC) => valueC };
export const FAHRENHEIT: Scale = {
  toCelsius: (value) => (value - 32) / 1.8,
  fromCelsius: (valueC) => valueC * 1.8 + 32,
};
