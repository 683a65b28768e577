formatVersion: 1
rig:
  instrument:
    driver: simulated
    options: { material: M250-35A, seed: 3, converters: { skewS: 2.0e-7 } }
    timeoutS: 20
  amplifier: { mode: voltage, gain: 5, coupling: dc }
  channels:
    drive: { output: 0 }
    current: { input: 0, shuntOhm: 0.5, gain: 1 }
    secondary: { input: 1, loadOhm: 100000, windingOhm: 1.5 }
    hCoil: { input: 2, areaTurnsM2: 0.05, gain: 20, distanceMm: 1 }
  limits: { currentA: 16, driveV: 9 }
  calibration: ring-calibration.json
  accuracy: { inputGainPercent: 0.05, shuntDriftPercent: 0.02, calibrationDays: 100000 }

specimen:
  name: Ring nº 1
  notes: Simulated.
  fixture: ring
  outerDiameterMm: 60
  innerDiameterMm: 50
  heightMm: 7
  thicknessMm: 0.35
  densityKgPerM3: 7600
  resistivityOhmM: 5.9e-7
  primaryTurns: 100
  secondaryTurns: 100
  accuracy: { dimensionsMm: 0.01 }

protocol:
  frequenciesHz: [50, 200]
  jPeakT: [0.5, 1.0, 1.5]
  periods: 2
  tolerance: { thdPercent: 1 }
  conformity: { method: iec-60404-6, grade: M250-35A, ambientC: 23 }
