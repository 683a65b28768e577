import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bertottiSkin } from '../../../../src/models/loss/laws/bertotti-skin.js';
import { bertotti } from '../../../../src/models/loss/laws/bertotti.js';
import { steinmetz } from '../../../../src/models/loss/laws/steinmetz.js';
import { type LossLaw, totalOf } from '../../../../src/models/loss/model.js';
import { LOSS_MODELS } from '../../../../src/models/loss/models.js';
import { termsAt } from '../../../../src/models/loss/waveform/evaluate.js';
import { WAVEFORM_METHODS } from '../../../../src/models/loss/waveform/methods.js';
import { type Shape, shapeOf, shapeOfPoint } from '../../../../src/models/loss/waveform/shape.js';
import { expectWithinPercent } from '../../../support/close.js';
import { DEMO, lossGrid, samplesFrom } from '../../../support/demo-steel.js';

const AT = { frequencyHz: 200, bPeakT: 0.8, temperatureC: 20 };
const TRIANGLE = shapeOf([0, 0.5], [-1, 1]);

function sampled(levelAt: (angle: number) => number, count = 4000): Shape {
  const phases = Array.from({ length: count }, (_, i) => i / count);
  return shapeOf(
    phases,
    phases.map((phase) => levelAt(2 * Math.PI * phase)),
  );
}

function overSine(method: string, law: LossLaw, shape: Shape): number {
  return totalOf(WAVEFORM_METHODS[method](law, { ...AT, shape })) / totalOf(termsAt(law, AT));
}

const powerLaw = (alpha: number, beta = 2.4) => steinmetz.law({ k: 3, alpha, beta });

describe('a sampled sine', () => {
  const sine = sampled((angle) => Math.sin(angle + 0.3));

  it.each(Object.keys(WAVEFORM_METHODS))("has the sine's loss by %s", (method) => {
    expectWithinPercent(overSine(method, powerLaw(1.4), sine), 1, 0.001);
    expectWithinPercent(overSine(method, bertotti.law({ ...DEMO, alpha: 1.8 }), sine), 1, 0.001);
  });

  it.each(Object.keys(LOSS_MODELS))("has the sine's loss in the %s model", (name) => {
    const samples = samplesFrom(
      lossGrid(undefined, name === 'single-frequency' ? [200] : undefined),
    );
    const model = LOSS_MODELS[name];
    const law = model.law(model.fit(samples, { ...DEMO, classicalKe: DEMO.ke }).parameters);
    const loss = totalOf(termsAt(law, { ...AT, shape: sine }));
    expectWithinPercent(loss, totalOf(termsAt(law, AT)), 0.02);
  });
});

describe('a symmetric triangle over a sine', () => {
  it.each([
    [1.3, 0.950643],
    [1.5, 0.912891],
    [2, 0.810569],
  ])('is, at α %f, %f by the iGSE, the NSE and the composite waveform', (alpha, ratio) => {
    for (const method of ['igse', 'nse', 'composite']) {
      expect(overSine(method, powerLaw(alpha), TRIANGLE)).toBeCloseTo(ratio, 6);
    }
  });

  it('is π/4 by the waveform coefficient', () => {
    expect(overSine('waveform-coefficient', powerLaw(1.4), TRIANGLE)).toBeCloseTo(Math.PI / 4, 9);
  });

  it('is (8/π²)^(α − 1) by the MSE', () => {
    expect(overSine('mse', powerLaw(1.4), TRIANGLE)).toBeCloseTo((8 / Math.PI ** 2) ** 0.4, 9);
  });

  it('is 1/π² · 32/3 by the GSE at α 2 and β 4', () => {
    // ⟨Ḃ²B²⟩ is 16/3 for the triangle, and (2π)²/8 for the sine.
    expect(overSine('gse', powerLaw(2, 4), TRIANGLE)).toBeCloseTo(32 / 3 / Math.PI ** 2, 6);
  });
});

describe('minor loops', () => {
  // A loop from 0.6 to −0.2 on the way up, and inside it one from 0.3 to 0.1.
  const levels = [-1, 0.6, 0.1, 0.3, -0.2, 1];
  const steps = [1.6, 0.5, 0.2, 0.5, 1.2, 2];
  const phases = steps.map((_, i) => steps.slice(0, i).reduce((a, b) => a + b, 0) / 6);
  const nested = shapeOf(phases, levels);

  it('are found at any depth', () => {
    const swings = nested.loops.map(({ swing }) => swing).sort();
    expect(swings.map((swing) => swing.toFixed(9))).toEqual([0.1, 0.4, 1].map((s) => s.toFixed(9)));
  });

  it('each count with their own swing in the iGSE, and with the whole swing in the NSE', () => {
    // The slope is 6 throughout against a triangle's 4, and a loop takes 4·swing/6 of the period.
    const ofWhole = 0.912891 * 1.5 ** 1.5;
    const split = [0.1, 0.4, 1].reduce((sum, swing) => sum + ((4 * swing) / 6) * swing ** 0.9, 0);
    expect(overSine('igse', powerLaw(1.5), nested)).toBeCloseTo(ofWhole * split, 5);
    expect(overSine('nse', powerLaw(1.5), nested)).toBeCloseTo(ofWhole, 5);
  });

  it("give Bertotti's three terms in the time domain", () => {
    const [hysteresis, eddy, excess] = termsAt(bertotti.law({ ...DEMO, alpha: 1.8 }), {
      ...AT,
      shape: nested,
    });
    const rate = 6 * 200 * 0.8;
    const loops = [0.08, 0.32, 0.8].reduce((sum, b) => sum + b ** 1.8, 0);
    expectWithinPercent(hysteresis.loss, DEMO.kh * 200 * loops, 1e-6);
    expectWithinPercent(eddy.loss, (DEMO.ke * rate ** 2) / (2 * Math.PI ** 2), 1e-6);
    expectWithinPercent(excess.loss, (DEMO.ka * rate ** 1.5) / 8.7634, 1e-3);
  });

  it('take up the whole path, and do not depend on where the period starts or on its sign', () => {
    const waves = fc.array(fc.integer({ min: -6, max: 6 }), { minLength: 2, maxLength: 40 });
    fc.assert(
      fc.property(waves, fc.nat(), (wave, shift) => {
        fc.pre(new Set(wave).size > 1);
        const shapeFrom = (values: number[]) =>
          shapeOf(
            values.map((_, i) => i / values.length),
            values,
          );
        const shape = shapeFrom(wave);
        const path = shape.levels
          .slice(1)
          .reduce((s, b, i) => s + Math.abs(b - shape.levels[i]), 0);
        expect(shape.loops.reduce((sum, { swing }) => sum + 4 * swing, 0)).toBeCloseTo(path, 9);
        const turned = shapeFrom(wave.map((_, i) => -wave[(i + shift) % wave.length]));
        const hysteresis = powerLaw(1);
        expect(overSine('igse', hysteresis, turned)).toBeCloseTo(
          overSine('igse', hysteresis, shape),
          9,
        );
      }),
    );
  });
});

describe('other waveforms', () => {
  it('rest without loss in a trapezoid', () => {
    const trapezoid = shapeOfPoint({ duty: 0.25, fallDuty: 0.25 })!;
    expect(overSine('igse', powerLaw(2), trapezoid)).toBeCloseTo(2 * 0.810569, 5);
  });

  it('follow the voltage of a bridge less its mean in an uneven trapezoid', () => {
    // Volts 1, 0, −1, 0 for 0.5, 0.2, 0.1, 0.2 of the period have the mean 0.4. B swings by 0.3.
    const { phases, levels } = shapeOfPoint({ duty: 0.5, fallDuty: 0.1 })!;
    [0.6, -0.4, -1.4, -0.4].forEach((volts, i) => {
      const slope = (levels[i + 1] - levels[i]) / (phases[i + 1] - phases[i]);
      expect(slope).toBeCloseTo(volts / 0.15, 9);
    });
  });

  it('meet the skin factor harmonic by harmonic', () => {
    const law = bertottiSkin.law({ ...DEMO, kh: 0, ka: 0, alpha: 2, relativePermeability: 5000 });
    const shape = sampled((angle) => Math.sin(angle) - 0.2 * Math.sin(9 * angle + Math.PI));
    const loss = totalOf(termsAt(law, { ...AT, frequencyHz: 1000, bPeakT: 1.2, shape }));
    expectWithinPercent(
      loss,
      totalOf([...law.sine(1000, 1, 20), ...law.sine(9000, 0.2, 20)]),
      0.01,
    );
  });

  it('are refused where they are none', () => {
    expect(() => shapeOfPoint({ duty: 1 })).toThrow(/is no waveform/);
    expect(() => shapeOfPoint({ duty: 0.7, fallDuty: 0.7 })).toThrow(/is no waveform/);
    expect(() => shapeOf([0, 0.5], [1, 1])).toThrow(/never changes/);
    expect(() => shapeOf([0, 1.5], [0, 1])).toThrow(/one period/);
  });
});
