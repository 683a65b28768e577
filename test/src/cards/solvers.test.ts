import { describe, expect, it } from 'vitest';
import { exportCard } from '../../../src/cards/export/export-card.js';
import { MU0_H_PER_M } from '../../../src/constants.js';
import { expectWithinPercent } from '../../support/close.js';
import { demoCard, demoLoop, demoLoss, lossGrid } from '../../support/demo-steel.js';

const card = await demoCard();
const count = card.curve!.points.length;
const textOf = (format: string, options = {}, of = card) => exportCard(of, format, options).text;
const numbersIn = (text: string) => text.match(/-?[\d.]+(e[-+]?\d+)?/g)!.map(Number);
const after = (text: string, key: string) => numbersIn(text.split(key)[1].split('\n')[0]);

const CLASSICAL_KE = 1007.5 / 50 ** 2 / 7650;
/** The kh that a lag of 20° gives where the largest permeability is 0.01 H/m. */
const LAG_KH = 5372 / 50 / 7650;
const twoTerms = (f: number, b: number) => LAG_KH * f * b * b + CLASSICAL_KE * (f * b) ** 2;
const jordanCard = (changes = {}) => demoCard({ losses: lossGrid(twoTerms), ...changes }, 'jordan');

describe('FEMM', () => {
  it('gets every key in order, no comment, no magnet, and rows of tab, B, tab, H', () => {
    const lines = textOf('femm').trimEnd().split('\n');
    expect(
      lines.filter((line) => !line.startsWith('\t')).map((line) => /^<(\w+)>/.exec(line)![1]),
    ).toEqual(
      'BeginBlock BlockName Mu_x Mu_y H_c H_cAngle J_re J_im Sigma d_lam Phi_h Phi_hx Phi_hy LamType LamFill NStrands WireD BHPoints EndBlock'.split(
        ' ',
      ),
    );
    expect(lines).toEqual(
      expect.arrayContaining(['<H_c> = 0', '<LamFill> = 1', '\t0\t0', '\t1.2\t200']),
    );
    expect(lines).toContain(`<BHPoints> = ${lines.filter((line) => line.startsWith('\t')).length}`);
    expectWithinPercent(after(lines.join('\n'), '<Mu_x>')[0], 6631, 0.01);
  });

  it('gets its loss as MS/m, mm and a lag in degrees', async () => {
    const text = textOf('femm', {}, await jordanCard({ conductivitySPerM: undefined }));
    expectWithinPercent(after(text, '<Sigma>')[0], 2, 0.01);
    expect(after(text, '<d_lam>')).toEqual([0.35]);
    expectWithinPercent(after(text, '<Phi_h>')[0], 20, 1);
  });

  it('gets no conductivity without a thickness, and then all loss as lag at one frequency', async () => {
    const { text, warnings } = exportCard(await jordanCard({ thicknessM: undefined }), 'femm');
    expect([...after(text, '<Sigma>'), ...after(text, '<d_lam>')]).toEqual([0, 0]);
    const lag = (after(text, '<Phi_h>')[0] * Math.PI) / 180;
    expectWithinPercent((Math.PI * 50 * Math.sin(lag)) / 0.01, 5372 + 1007.5, 1);
    expect(warnings.join()).toMatch(/whole loss at 50 Hz.*--thickness-mm/);
  });

  it.each([
    ['thicknessM', '--thickness-mm'],
    ['conductivitySPerM', '--conductivity-s-per-m'],
  ])('says why a curve alone, with no %s, has no eddy loss', (key, flag) => {
    const material = { ...card.material, [key]: undefined };
    const { text, warnings } = exportCard({ ...card, material, loss: undefined }, 'femm');
    expect(after(text, '<Sigma>')).toEqual([0]);
    expect(warnings.join()).toMatch(new RegExp(`Sigma is 0.*${flag}`));
  });

  it('gets a warning where its skin effect sets in', async () => {
    const losses = lossGrid(twoTerms, [50, 400, 2500]);
    expect(exportCard(await jordanCard({ losses }), 'femm').warnings.join()).toMatch(/skin effect/);
  });

  it('gets the fill before the type in Lua, and the points as B, H under the same name', async () => {
    const text = textOf('femm-lua', { stackingFactor: 0.95 }, await jordanCard());
    const values = after(text, 'mi_addmaterial("DemoSteel"');
    expect(values.slice(7)).toEqual([0.95, 0, 0, 0, 0, 0]);
    expect([values[2], values[3], values[5]]).toEqual([0, 0, 0.35]);
    expect(text).toContain('mi_addbhpoint("DemoSteel", 1, 110)');
  });
});

describe('Maxwell', () => {
  const text = textOf('maxwell');

  it('gets W/m³, with the eddy term as kc and the excess term as ke', () => {
    for (const line of [
      "kh='114.75'",
      "kc='0.3825'",
      "ke='3.825'",
      "equiv_cut_depth='0.001meter'",
    ]) {
      expect(text).toContain(`\tcore_loss_${line}\n`);
    }
    expect(text).toContain("conductivity='2000000'");
    expect(text).toContain("mass_density='7650'");
  });

  it('gets a count of numbers, not of pairs, and H before B', () => {
    const [stated, ...numbers] = after(text, 'Points[');
    expect([stated, numbers.length]).toEqual([2 * count, 2 * count]);
    expect(text).toContain(', 110, 1, ');
    expect(textOf('maxwell-tab')).toMatch(
      /^"H \(A_per_meter\)"\t"B \(tesla\)"\n0\t0\n[^]*\n110\t1\n/,
    );
  });

  it('gets nested blocks, and no space around an equals sign', () => {
    const open: string[] = [];
    for (const [, word, name] of text.matchAll(/\$(begin|end) '(.*)'/g)) {
      if (word === 'begin') open.push(name);
      else expect(open.pop()).toBe(name);
    }
    expect(open).toEqual([]);
    expect(text).toMatch(/^\$begin 'DemoSteel'\n\t\$begin 'MaterialDef'\n\t\t\$begin 'DemoSteel'/);
    expect(text).not.toMatch(/ =|= /);
  });
});

describe('Pyleecan', () => {
  const { text, notes } = exportCard(card, 'pyleecan');
  const { elec, struct, mag } = JSON.parse(text);

  it('gets resistivity and density under one name, metres, and no magnet', () => {
    expect([elec.rho, struct.rho, mag.Wlam, mag.Brm20]).toEqual([5e-7, 7650, 0.00035, 0]);
    expect(text.match(/"__class__"/g)).toHaveLength(text.match(/{/g)!.length);
    expect(mag.BH_curve.value).toContainEqual([110, 1]);
  });

  it('gets three rows, f then B then P, grouped by frequency', () => {
    const [f, b, p] = mag.LossData.value;
    expect(mag.LossData.value).toHaveLength(3);
    expect(f).toEqual(lossGrid().map(({ frequencyHz }) => frequencyHz));
    p.forEach((loss: number, i: number) => expectWithinPercent(loss, demoLoss(f[i], b[i]), 1e-4));
  });

  it('has its coefficients given beside it, since its own fit is poor', () => {
    expect(notes.join()).toContain('k_hy = 0.015, k_ed = 0.00005 and k_ex = 0.0005');
  });
});

describe('Elmer', () => {
  it('gets B before H, no conductivity, and three terms per volume for FourierLoss', () => {
    const { text, notes } = exportCard(card, 'elmer', { materialNumber: 3 });
    expect(text).toMatch(/^Material 3\n[^]*\n {6}1 110\n[^]*\nEnd\n$/m);
    expect(after(text, 'Electric Conductivity')).toEqual([0]);
    expect([1, 2, 3].flatMap((i) => after(text, `Loss Coefficient ${i}`))).toEqual([
      114.75, 0.3825, 3.825,
    ]);
    expect(after(text, 'Frequency Exponent(3)')).toEqual([1, 2, 1.5]);
    expect(after(text, 'Field Exponent(3)')).toEqual([2, 2, 1.5]);
    expect(text).not.toMatch(/Linear Coefficient|Quadratic Coefficient/);
    expect(notes.join()).toMatch(/depends on the phase/);
  });

  it('gets two terms with halved field exponents for the time-harmonic solver', async () => {
    const losses = lossGrid((f, b) => 0.015 * f * b * b + 5e-5 * (f * b) ** 2);
    const text = textOf('elmer-harmonic', {}, await demoCard({ losses }));
    const [[kh], [power]] = [after(text, 'Coefficient 1'), after(text, 'Field Exponent(2)')];
    expectWithinPercent(kh * 50 * (1.5 ** 2) ** power, 12909, 0.01);
    expect(after(text, 'Field Exponent(2)')).toEqual([1, 1]);
    expect(text).not.toContain('Coefficient 3');
  });
});

describe('FEMAG', () => {
  const lossAt = (f: number, b: number) => 0.015 * f * b * b + 5e-5 * (f * b) ** 2;

  it('gets kg/dm³, and W/kg at fo and Bo with all three exponents', async () => {
    const material = JSON.parse(textOf('femag', {}, await demoCard({ losses: lossGrid(lossAt) })));
    expect(material).toMatchObject({ rho: 7.65, fo: 50, Bo: 1.5, ch: 1.6875, cw: 0.28125 });
    expect(material).toMatchObject({ ch_freq: 1, cw_freq: 2, b_coeff: 2 });
    expect(material.bertotti).toBeUndefined();
    expectWithinPercent(material.losses.pfe[1][3], lossAt(100, 1), 1e-4);
  });

  it('gets a decimal point in every real number, and none in ctype', async () => {
    const tiny = await demoCard({ losses: lossGrid((f, b) => 1e-7 * f * b) }, 'steinmetz');
    for (const text of [textOf('femag'), textOf('femag', {}, tiny)]) {
      const numbers = text.replace(/"[^"]*"/g, '').match(/[\d.e+-]+/g)!;
      expect(numbers.filter((number) => !number.includes('.'))).toEqual(['1']);
      expect(JSON.parse(text).ctype).toBe(1);
    }
  });

  it('gets no more than it keeps: 50 points, 20 by 20 losses, 40 characters', async () => {
    const steps = Array.from({ length: 30 }, (_, i) => 1.1 ** i);
    const fields = Array.from({ length: 120 }, (_, i) => 1.1 ** i);
    const large = await demoCard({
      losses: lossGrid(
        lossAt,
        steps.map((x) => 50 * x),
        steps.map((x) => x / 10),
      ),
      curves: [{ hAPerM: fields, bT: fields.map((h) => h / (50 + h / 2) + MU0_H_PER_M * h) }],
      sources: [{ file: 'a'.repeat(99), sha256: '', description: '' }],
    });
    const { curve, losses, desc } = JSON.parse(textOf('femag', {}, large));
    expect(curve[0].hi.length).toBeLessThanOrEqual(50);
    expect(curve[0].bi.at(-1)).toBeGreaterThan(2.1);
    expect([losses.f.length, losses.B.length, losses.pfe.length, desc.length]).toEqual([
      20, 20, 20, 40,
    ]);
  });
});

it('Motor-CAD gets indices from 0, mm, Ω·m and W/kg, and fits its own coefficients', () => {
  const lines = textOf('motor-cad').split('\n');
  expect(lines[0]).toBe('[DemoSteel]');
  expect(lines).toEqual(
    expect.arrayContaining([
      'BValue[0]=0',
      'LaminationThickness=0.35',
      'ElectricalResistivity=5e-7',
    ]),
  );
  expect(lines).toEqual(
    expect.arrayContaining(['Frequency[3]=50', 'FluxDensity[3]=1', 'LossDensity[3]=1.051777']),
  );
  expect(lines.join()).not.toMatch(/KhValue|KcValue|Thermal/);
});

describe('Modelica', () => {
  it('gets J and not B, both branches with H ascending, and its conductivity', () => {
    const { text, warnings } = exportCard(card, 'modelica');
    for (const [table, shift] of [
      ['tabris', -40],
      ['tabfal', 40],
    ] as const) {
      const rows = text.split(`${table} = [`)[1].split(']')[0].split(';').map(numbersIn);
      expect([rows[0], rows.at(-1)]).toEqual([
        [-5000, -1.6],
        [5000, 1.6],
      ]);
      rows.forEach(([h, j], i) => {
        expect(j).toBeCloseTo(1.6 * Math.tanh((h + shift) / 100), 3);
        if (i > 0) expect(h).toBeGreaterThan(rows[i - 1][0]);
      });
    }
    expect(text).toContain('sigma = 2000000);\nend DemoSteel;');
    expect(warnings).toEqual([]);
  });

  it('gets the slowest loop, and a warning if that holds eddy loss already', async () => {
    const { warnings } = exportCard(
      await demoCard({ loops: [demoLoop(400), demoLoop(50)] }),
      'modelica',
    );
    expect(warnings.join()).toMatch(/at 50 Hz.*eddy loss twice/);
  });
});

describe('plain tables', () => {
  it('give COMSOL both directions, the value last, under % comments', () => {
    const rowsOf = (format: string) =>
      textOf(format)
        .trimEnd()
        .split('\n')
        .filter((line) => !line.startsWith('%'))
        .map(numbersIn);
    expect(rowsOf('comsol')).toContainEqual([110, 1]);
    expect(rowsOf('comsol-hb')).toContainEqual([1, 110]);
    expect(rowsOf('comsol')).toHaveLength(count);
    expect(rowsOf('comsol-loss')[3]).toEqual([50, 1, expect.closeTo(8046.1, 1)]);
  });

  it("give Flux six numbers per volume, with the card's own exponent", async () => {
    const text = textOf(
      'flux',
      {},
      await demoCard({ losses: lossGrid((f, b) => demoLoss(f, b, 1.7)) }),
    );
    expect(text).toContain('\nk1,114.75\na1,1.7\nk2,0.3825\na2,2\nk3,3.825\na3,1.5\n');
  });

  it('give JMAG H before B, and losses but no coefficients', () => {
    expect(textOf('jmag')).toMatch(/^H \[A\/m\],B \[T\]\n0,0\n[^]*\n110,1\n/);
    expect(textOf('jmag-loss')).toMatch(
      /^f \[Hz\],B peak \[T\],P \[W\/kg\]\n[^]*\n50,1,1.051777\n/,
    );
  });
});
