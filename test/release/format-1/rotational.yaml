rig:
  instrument:
    driver: simulated
    options: { material: M250-35A }
  amplifier: { mode: voltage, gain: 10 }
  channels:
    driveX: { output: 0 }
    driveY: { output: 1 }
    currentX: { input: 0, shuntOhm: 0.5 }
    currentY: { input: 1, shuntOhm: 0.5 }
    bCoilX: { input: 2, gain: 20 }
    bCoilY: { input: 3, gain: 20 }
    hCoilX: { input: 4, areaTurnsM2: 0.02, gain: 200 }
    hCoilY: { input: 5, areaTurnsM2: 0.02, gain: 200 }
  limits: { currentA: 10, driveV: 9 }
  calibration: rotational-calibration.json

specimen:
  name: Square nº 1
  fixture: rotational
  thicknessMm: 0.35
  densityKgPerM3: 7600
  bCoil: { turns: 15, widthMm: 20 }

protocol:
  frequenciesHz: [50]
  bPeakT: [0.5, 1.0, 1.4]
  axisRatios: [0, 1]
  samplesPerPeriod: 512
  periods: 2
