import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { exportCard, EXPORTERS } from '../../../src/cards/export/export-card.js';
import { identifier, inertText, plainName } from '../../../src/cards/export/safe-text.js';
import { expectWithinPercent } from '../../support/close.js';
import { DEMO, demoCard, demoLoss, lossGrid } from '../../support/demo-steel.js';

const FORMATS = Object.keys(EXPORTERS);
const EXTRAS = {
  temperatureC: 23,
  materialKind: 'electricalSteel',
  areaM2: 1e-4,
  pathLengthM: 0.2,
};
const UNKNOWN = { densityKgPerM3: undefined, thicknessM: undefined, conductivitySPerM: undefined };
const card = await demoCard();

describe('a value in the wrong unit', () => {
  it.each([{ densityKgPerM3: 7.65 }, { thicknessM: 0.35e-6 }, { conductivitySPerM: 2 }])(
    'is refused: %o',
    (slip) => expect(() => exportCard(card, 'maxwell', slip)).toThrow(/Check its unit/),
  );
});

describe('a refit from a flux density up', () => {
  it('leaves out the points below it', async () => {
    const losses = lossGrid((f, b) => demoLoss(f, b) * (b < 0.7 ? 1.5 : 1));
    const bent = await demoCard({ losses });
    for (const format of ['maxwell', 'elmer']) {
      const { refit } = exportCard(bent, format, { minBPeakT: 0.75 });
      expectWithinPercent(refit!.parameters.kh, DEMO.kh * DEMO.densityKgPerM3, 0.01);
      expect(refit!.range.bPeakT.min).toBe(0.75);
    }
    expect(() => exportCard(bent, 'maxwell', { minBPeakT: 2 })).toThrow(/--min-b-peak-t/);
  });
});

describe("users' text", () => {
  const hostile = `é"'\`\\ $(x) #1\n*# shell ls\r\n]; End <EndBlock> */ \u0000\u202e`;

  it.each(FORMATS)('adds no line and no active character to %s', (format) => {
    const source = { file: `=${hostile}`, sha256: hostile, description: hostile };
    const plain = exportCard(card, format, EXTRAS).text;
    const { text } = exportCard({ ...card, name: hostile, sources: [source] }, format, EXTRAS);
    if (format === 'mas') return expect(JSON.parse(text).name).toBe(hostile);
    const active = (of: string) => of.replace(/[^"'`\\$#\n\r[\];<>{}]/g, '');
    // A comma in a CSV cell brings quotes of its own.
    if (format !== 'flux') expect(active(text)).toBe(active(plain));
    expect(text).toMatch(/^[\t\n -~]*$/);
    expect(text).not.toMatch(/\*\/|^"?[=@]/m);
  });

  it('becomes a name and an identifier, whatever it is', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), fc.string(), (a, b) => {
        expect(plainName(a + b)).toMatch(/^[A-Za-z0-9][\w .+-]{0,59}$/);
        expect(identifier(b + a)).toMatch(/^[A-Za-z]\w*$/);
        expect(inertText(a + b)).toMatch(/^[\w .,:()+*/^=%-]*$/);
      }),
    );
    expect([plainName('M250-35A Stähle'), identifier('M250-35A')]).toEqual([
      'M250-35A Stahle',
      'M250_35A',
    ]);
  });

  it("is kept clear of a format's own words", () => {
    expect(exportCard(card, 'modelica', { name: 'end' }).text).toMatch(/^record end_material$/m);
    expect(exportCard(card, 'motor-cad', { name: 'Header' }).text).toMatch(/^\[Header_material\]/);
  });
});

describe('every format', () => {
  it.each([
    'femm-lua',
    'pyleecan',
    'mas',
    'getdp',
    'elmer',
    'elmer-harmonic',
    'ngspice',
    'comsol',
    'flux',
  ])('that can, such as %s, names the source, the range and the added points', (format) => {
    const { text } = exportCard(card, format, EXTRAS);
    expect(text).toContain('Source: demo.csv');
    expect(text).toContain('50 to 1000 Hz, 0.25 to 1.5 T');
    expect(text).toMatch(/Its last \d+ points are extrapolated/);
  });

  it.each([
    ['maxwell', /--density-kg-per-m3/],
    ['elmer', /--density-kg-per-m3/],
    ['femag', /--density-kg-per-m3/],
    ['flux', /--density-kg-per-m3/],
    ['modelica', /--conductivity-s-per-m/],
    ['ngspice', /--area-mm2 and --path-length-mm/],
    ['mas', /--density-kg-per-m3, --conductivity-s-per-m, --temperature-c and --material-kind/],
  ])('that cannot do without a quantity, such as %s, asks for it', async (format, flags) => {
    const bare = await demoCard(UNKNOWN);
    expect(() => exportCard(bare, format)).toThrow(flags);
  });

  it.each(['femm', 'pyleecan', 'getdp', 'motor-cad'])(
    'that can, such as %s, leaves it out and names its flag',
    async (format) => {
      const { text, warnings } = exportCard(await demoCard(UNKNOWN), format);
      expect(warnings.join()).toContain('--density-kg-per-m3');
      expect(text).not.toMatch(/NaN|undefined|7650/);
    },
  );

  it.each(FORMATS)(
    'writes %s from one frequency, with no coefficient that it cannot know',
    async (format) => {
      const single = await demoCard({ losses: lossGrid(demoLoss, [50]) }, 'single-frequency');
      const { text, refit } = exportCard(single, format, EXTRAS);
      expect(text).not.toMatch(/NaN|undefined/);
      expect(refit === undefined).toBe(!format.startsWith('femm'));
    },
  );

  it('asks for a curve or a loop where the card has none', async () => {
    const bare = await demoCard({ curves: [], loops: [] });
    expect(() => exportCard(bare, 'femm')).toThrow(/needs a magnetisation curve/);
    expect(() => exportCard(bare, 'modelica')).toThrow(/needs a measured major loop/);
    expect(() => exportCard(bare, 'fem')).toThrow(/Did you mean femm/);
  });

  it("takes the stacking factor once, in the solver's own field", () => {
    const changed = (format: string) => {
      const solid = exportCard(card, format, EXTRAS).text.split('\n');
      const stacked = exportCard(card, format, { ...EXTRAS, stackingFactor: 0.95 });
      return {
        ...stacked,
        lines: stacked.text.split('\n').filter((line) => !solid.includes(line)),
      };
    };
    expect(changed('femm').lines).toEqual(['<LamFill> = 0.95']);
    expect(changed('femag').lines).toEqual(['  "fillfac": 0.95,']);
    expect(changed('maxwell').lines.join()).toContain("stacking_factor='0.95'");
    expect(changed('maxwell').lines.join()).not.toMatch(/Points|core_loss/);
    expect(changed('ngspice').lines).toEqual([expect.stringContaining('area=0.000095 ')]);
    expect(changed('elmer').lines).toEqual([]);
    expect(changed('elmer').warnings.join()).toMatch(/no field for the stacking factor/);
    expect(() => exportCard(card, 'femm', { stackingFactor: 95 })).toThrow(/such as 0.96/);
  });
});

describe('a refit', () => {
  it("is in the solver's form, and has that form's error", async () => {
    const { refit } = exportCard(
      await demoCard({ losses: lossGrid((f, b) => demoLoss(f, b, 1.6)) }),
      'maxwell',
    );
    const rmsOf = ({ kh, ke, ka }: Record<string, number>) => {
      const squares = lossGrid().map(({ frequencyHz: f, bPeakT: b }) => {
        const loss = kh * f * b * b + ke * (f * b) ** 2 + ka * (f * b) ** 1.5;
        return (loss / 7650 / demoLoss(f, b, 1.6) - 1) ** 2;
      });
      return 100 * Math.sqrt(squares.reduce((a, b) => a + b) / squares.length);
    };
    expect(refit!.error.rmsPercent).toBeCloseTo(rmsOf(refit!.parameters), 6);
    expect(refit!.error.rmsPercent).toBeLessThan(
      0.8 * rmsOf({ kh: 114.75, ke: 0.3825, ka: 3.825 }),
    );
  });

  it('keeps to the working frequency where one is given', () => {
    const near = exportCard(card, 'femm', { frequencyHz: 50 }).refit!;
    expect(near.range.frequencyHz).toEqual({ min: 50, max: 100 });
    expect(near.error.rmsPercent).toBeLessThan(exportCard(card, 'femm').refit!.error.rmsPercent);
    expect(exportCard(card, 'femm', { frequencyHz: 5e4 }).warnings.join()).toMatch(/outside/);
  });

  it('is at the temperature asked for', async () => {
    const losses = [20, 120].flatMap((temperatureC) =>
      lossGrid(
        (f, b) => demoLoss(f, b) - (temperatureC > 20 ? 0.2 : 0) * DEMO.ke * (f * b) ** 2,
      ).map((point) => ({ ...point, temperatureC })),
    );
    const warm = await demoCard({ losses });
    const keAt = (temperatureC?: number) =>
      exportCard(warm, 'maxwell', { temperatureC }).refit!.parameters.ke;
    expectWithinPercent(keAt(), 0.3825, 0.001);
    expectWithinPercent(keAt(70), 0.3825 / 1.125, 0.001);
    expect(exportCard(warm, 'maxwell', { temperatureC: 200 }).warnings.join()).toMatch(/outside/);
  });

  it('gives the loss of sines from a table of triangles', async () => {
    const losses = lossGrid((f, b) => 0.912891 * 5e-3 * (f * b) ** 1.5).map((p) => ({
      ...p,
      duty: 0.5,
    }));
    const { text, notes } = exportCard(await demoCard({ losses }, 'steinmetz'), 'jmag-loss');
    const [f, b, loss] = text.split('\n')[1].split(',').map(Number);
    expectWithinPercent(loss, 5e-3 * (f * b) ** 1.5, 0.001);
    expect(notes.join()).toMatch(/over to sines/);
  });
});
