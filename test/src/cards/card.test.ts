import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { cardSchema, formatCard, parseCard } from '../../../src/cards/card.js';
import { fitCard } from '../../../src/cards/fit-card.js';
import { InputError } from '../../../src/errors.js';
import { LOSS_MODELS } from '../../../src/models/loss/models.js';
import { lossPredictor } from '../../../src/models/loss/predict.js';
import { expectWithinPercent } from '../../support/close.js';
import { demoCard, demoData, demoLoss, lossGrid } from '../../support/demo-steel.js';

const card = await demoCard();
const edited = (edit: (copy: typeof card) => unknown) => {
  const copy = structuredClone(card);
  edit(copy);
  return () => parseCard(JSON.stringify(copy), 'demo.json');
};

describe('a card', () => {
  it('carries its equation, units, a worked point, its range, its data and their source', () => {
    const loss = card.loss!;
    expect(loss.equation).toBe('P = kh·f·B^alpha + ke·f²·B² + ka·(f·B)^1.5');
    expect(loss.units.ke).toBe('(W/kg)/(Hz·T)²');
    const { frequencyHz, bPeakT } = loss.workedPoint;
    expectWithinPercent(loss.workedPoint.loss, demoLoss(frequencyHz, bPeakT), 1e-4);
    expect(loss.range).toEqual({
      frequencyHz: { min: 50, max: 1000 },
      bPeakT: { min: 0.25, max: 1.5 },
    });
    expect(loss.points).toHaveLength(30);
    expect(card.sources).toEqual(demoData().sources);
  });

  it.each(Object.keys(LOSS_MODELS))('of the %s model reads back whole', async (model) => {
    const grid = lossGrid(demoLoss, model === 'single-frequency' ? [50] : undefined);
    const losses = [20, 60, 120].flatMap((temperatureC) =>
      grid.map((point) => ({
        ...point,
        temperatureC,
        lossWPerKg: point.lossWPerKg! / (1 + temperatureC / 2e3),
      })),
    );
    const written = await demoCard({ losses }, model);
    const read = parseCard(formatCard(written), 'card.json');
    expect(read).toEqual(written);
    const at = { frequencyHz: 50, bPeakT: 1, temperatureC: 60 };
    expectWithinPercent(lossPredictor(read.loss!, {})(at).lossWPerKg, demoLoss(50, 1) / 1.03, 15);
  });

  it('keeps any name', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (name) => {
        const named = { ...card, name, warnings: [name], loss: undefined, majorLoop: undefined };
        expect(parseCard(formatCard(named), 'card.json')).toEqual(named);
      }),
    );
  });

  it('has a JSON Schema', () => {
    expect(z.toJSONSchema(cardSchema).required).toContain('formatVersion');
  });

  it('can hold a curve alone', async () => {
    const curveOnly = await fitCard(demoData({ losses: [] }));
    expect(curveOnly.loss).toBeUndefined();
    expect(curveOnly.warnings.join()).toMatch(/no loss model/);
    await expect(fitCard(demoData({ losses: [], curves: [], loops: [] }))).rejects.toThrow(
      InputError,
    );
  });
});

describe('reading a card', () => {
  it('asks for an update where the format is newer', () => {
    const newer = edited((copy) => Object.assign(copy, { formatVersion: 2, rotational: {} }));
    expect(newer).toThrow(/format version 2.*up to version 1. Update fluxbench/);
  });

  it('names what is wrong', () => {
    expect(() => parseCard('{"name": 1', 'a.json')).toThrow(/a.json is not a material card/);
    expect(() => parseCard('[]', 'a.json')).toThrow(/not a fluxbench material card/);
    expect(edited((copy) => delete copy.loss!.parameters.ke)).toThrow(/lacks a value/);
    expect(edited((copy) => Object.assign(copy, { curv: 1 }))).toThrow(/curve/);
    expect(edited((copy) => (copy.curve!.points[5].bT = 0.01))).toThrow(/slope of at least μ0/);
    expect(edited((copy) => (copy.loss!.points = []))).toThrow(InputError);
  });
});
