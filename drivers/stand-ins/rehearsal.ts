/** A test that every instrument's stand-in can run: its drive and both signals stay within ±1 V. */
export const REHEARSAL = {
  rig: {
    instrument: { driver: 'simulated' },
    amplifier: { mode: 'voltage', gain: 10 },
    channels: {
      drive: { output: 0 },
      current: { input: 0, shuntOhm: 0.2 },
      secondary: { input: 1, gain: 0.1 },
    },
    limits: { currentA: 4, driveV: 1 },
  },
  specimen: {
    name: 'Rehearsal ring',
    fixture: 'ring',
    outerDiameterMm: 60,
    innerDiameterMm: 50,
    heightMm: 7,
    thicknessMm: 0.35,
    densityKgPerM3: 7600,
    primaryTurns: 100,
    secondaryTurns: 100,
  },
  protocol: { frequenciesHz: [200], bPeakT: [0.5, 1, 1.3] },
};
