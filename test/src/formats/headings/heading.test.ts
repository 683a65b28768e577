import { expect, test } from 'vitest';
import {
  conditionsAbove,
  conditionsIn,
  intervalAbove,
  materialAbove,
} from '../../../../src/formats/headings/conditions.js';
import { headingOf } from '../../../../src/formats/headings/heading.js';
import { inSi, unitOf } from '../../../../src/formats/headings/units.js';

test.each([
  ['B [T]', 'b', 'T'],
  ['b (mt)', 'b', 'mT'],
  ['B_mT', 'b', 'mT'],
  ['Bm_T', 'b', 'T'],
  ['B / kG', 'b', 'kG'],
  ['bPeakT', 'b', 'T'],
  ['bpeakt', 'b', 'T'],
  ['Flux density in Gauss', 'b', 'G'],
  ['B̂ [T]', 'b', 'T'],
  ['Magnetische Flussdichte (T)', 'b', 'T'],
  ['B(t) [mT]', 'b', 'mT'],
  ['B, T', 'b', 'T'],
  ['B_peak_T', 'b', 'T'],
  ['Jmax [T]', 'j', 'T'],
  ['Polarization', 'j', undefined],
  ['Jr [T]', 'other', 'T'],
  ['H_A_m', 'h', 'A/m'],
  ['H/(A/m)', 'h', 'A/m'],
  ['H (A m⁻¹)', 'h', 'A/m'],
  ['hPeakAPerM', 'h', 'A/m'],
  ['H(t)', 'h', undefined],
  ['Magnetizing Force (Oersteds)', 'h', 'Oe'],
  ['H_kA_per_m', 'h', 'kA/m'],
  ['Hc [A/m]', 'other', 'A/m'],
  ['P[W/kg]', 'loss', 'W/kg'],
  ['CORE LOSS (W/LB)', 'loss', 'W/lb'],
  ['Pv [kW/m^3]', 'loss', 'kW/m³'],
  ['Pcv (mW/cm³)', 'loss', 'mW/cm³'],
  ['lossWPerKg', 'loss', 'W/kg'],
  ['losswperm3', 'loss', 'W/m³'],
  ['loss_W_kg', 'loss', 'W/kg'],
  ['Ps / W·kg-1', 'loss', 'W/kg'],
  ['Eddy current loss [W/kg]', 'other', 'W/kg'],
  ['lossUncertaintyWPerKg', 'uncertainty', 'W/kg'],
  ['targetBPeakT', 'other', 'T'],
  ['frequencyHz', 'frequency', 'Hz'],
  ['f（kHz）', 'frequency', 'kHz'],
  ['FF', 'formFactor', undefined],
  ['T [°C]', 'temperature', '°C'],
  ['temperatureC', 'temperature', '°C'],
  ['T_C', 'temperature', '°C'],
  ['T (K)', 'temperature', 'K'],
  ['t', 'time', undefined],
  ['Zeit (µs)', 'time', 'µs'],
  ['TIME [ΜS]', 'time', 'µs'],
  ['time_ms', 'time', 'ms'],
  ['Second', 'time', 's'],
  ['Channel A', undefined, undefined],
  ['Channel B', undefined, undefined],
  ['CH 1 (V)', 'voltage', 'V'],
  ['CH1V', 'voltage', 'V'],
  ['I [mA]', 'current', 'mA'],
  ['CH2 (shunt) [mV]', 'current', 'mV'],
  ['i_A', 'current', 'A'],
  ['Shunt voltage (mV)', 'current', 'mV'],
  ['Primary current [A]', 'current', 'A'],
  ['u2_V', 'secondary', 'V'],
  ['Sekundärspannung [V]', 'secondary', 'V'],
  ['V_sec', 'secondary', undefined],
  ['Primary voltage [V]', 'primary', 'V'],
  ['integrator [V]', 'integrator', 'V'],
])('%s is %s in %s', (name, quantity, symbol) => {
  const heading = headingOf(name);
  expect([heading.quantity, heading.unit?.symbol]).toEqual([quantity, symbol]);
});

test.each([
  'B pk-pk [T]',
  'Bpp [mT]',
  'ΔB (T)',
  'B [Tpp]',
  'B (peak to peak) [T]',
  'delta B [T]',
  'B_pp_T',
  'b_pkpk [T]',
  'B (mT p-p)',
  'dB [T]',
])('%s is from peak to peak', (name) =>
  expect(headingOf(name)).toMatchObject({
    quantity: 'b',
    isPeakToPeak: true,
    unit: { dimension: 'flux' },
  }),
);

test.each(['Bp [T]', 'B peak [T]', 'Loss [W/kg]', 'Ss [VA/kg]', 'Flussdichte [T]'])(
  '%s is not from peak to peak',
  (name) => expect(headingOf(name).isPeakToPeak).toBe(false),
);

test.each([
  ['P at 50 Hz (W/kg)', 50],
  ['P_400Hz_W_kg', 400],
  ['P (W/kg) @ 2,5 kHz', 2500],
  ['Loss f=1,000 Hz [W/kg]', 1000],
  ['P50Hz [W/kg]', 50],
  ['Loss (W/kg, 60Hz)', 60],
])('%s is a loss at %d Hz', (name, frequencyHz) => {
  expect(headingOf(name)).toMatchObject({
    quantity: 'loss',
    frequencyHz,
    unit: { symbol: 'W/kg' },
  });
});

test.each([
  ['Oe', 79.577472],
  ['A/cm', 100],
  ['kG', 0.1],
  ['G', 1e-4],
  ['W/lb', 2.2046226],
  ['mW/cm3', 1000],
  ['mHz', 1e-3],
  ['MHZ', 1e6],
  ['K', -272.15],
  ['°F', -17.222222],
])('one %s is %d in SI', (symbol, expected) => {
  expect(inSi(1, unitOf(symbol)!) / expected).toBeCloseTo(1, 7);
});

test('a speed is no time, and a unit that is not known is reported', () => {
  expect(unitOf('m/s')).toBeUndefined();
  expect(headingOf('P [W]')).toMatchObject({ quantity: 'loss', strangeUnit: 'W' });
});

test.each([
  ['M270-50A_400Hz.csv', 400],
  ['Frequency_20Hz', 20],
  ['loss 2p5kHz.txt', 2500],
  ['N87 0.1 MHz', 1e5],
  ['M400-50_60_hz.csv', 60],
  ['10 000 Hz', 1e4],
  ['50-400 Hz', undefined],
  ['50 Hz and 60 Hz', undefined],
  ['M400-50A', undefined],
])('the frequency in %s is %s', (text, frequencyHz) =>
  expect(conditionsIn(text).frequencyHz).toBe(frequencyHz),
);

test('settings above a table', () => {
  expect(conditionsAbove(['Sample rate: 10 kHz', 'Frequency [kHz] 0.4', 'T = -40 °C'])).toEqual({
    frequencyHz: 400,
    temperatureC: -40,
  });
  expect(intervalAbove(['Sample Interval CH1:0.0000020000000'])).toBe(2e-6);
  expect(intervalAbove(['Sampling rate = 2.5 MSa/s'])).toBe(4e-7);
  expect(
    materialAbove(['Density: 7,65 g/cm³', 'Thickness 0.35 mm', 'Resistivity = 50 µΩ·cm']),
  ).toEqual({
    densityKgPerM3: 7650,
    thicknessM: 0.00035,
    conductivitySPerM: 2e6,
  });
});
