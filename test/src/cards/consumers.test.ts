import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import { exportCard } from '../../../src/cards/export/export-card.js';
import { MU0_H_PER_M } from '../../../src/constants.js';
import { scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { DEMO, demoCard, demoLoss, lossGrid } from '../../support/demo-steel.js';
import { needProgram, needShared } from '../../support/needs.js';

const card = await demoCard({ name: '35 M250-35A "lot #2"; $x' });
const NAME = 'M_35_M250_35A_lot_2_x';

function run(program: string, args: string[], files: Record<string, string>): string {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const { stdout, stderr } = spawnSync(program, args, { cwd, encoding: 'utf8', timeout: 60_000 });
  return stdout + stderr;
}

it("GetDP returns the curve's values, at a low field and far past the data too", (context) => {
  needProgram(context, 'getdp');
  // A system that strips /usr/share/doc lacks the template, and gets its interpolation spelt out.
  const template = '/usr/share/doc/getdp/examples/templates/Lib_Materials.pro';
  const definitions = existsSync(template)
    ? `Include "${template}"
       Include "card.pro"
       Function { _materialName = "${NAME}"; Call DefineMaterialFunctions; }`
    : `Function { Materials() = Str["Air"]; }
       Include "card.pro"
       Function {
         b2() = ${NAME}_magnetic_flux_density_list()^2;
         nu() = ${NAME}_magnetic_field_list() / ${NAME}_magnetic_flux_density_list();
         nu(0) = nu(1);
         ${NAME}_h[] = InterpolationLinear[SquNorm[$1]]{ListAlt[b2(), nu()]} * $1;
       }`;
  const fluxT = [...DEMO.bT.slice(1), 1e-4, 2.6, 3.2];
  const output = run('getdp', ['case.pro', '-msh', 'line.msh', '-solve', 'Fields', '-v', '3'], {
    'card.pro': exportCard(card, 'getdp').text,
    'line.msh':
      '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n$Elements\n1\n1 1 2 1 1 1 2\n$EndElements\n',
    'case.pro': `${definitions}
      Group { Wire = Region[1]; }
      Jacobian { { Name Length; Case { { Region All; Jacobian Vol; } } } }
      Integration { { Name Gaussian; Case {
        { Type Gauss; Case { { GeoElement Line; NumberOfPoints 2; } } } } } }
      FunctionSpace { { Name Nodal; Type Form0; BasisFunction {
        { Name s; NameOfCoef c; Function BF_Node; Support Wire; Entity NodesOf[All]; } } } }
      Formulation { { Name Least; Type FemEquation;
        Quantity { { Name u; Type Local; NameOfSpace Nodal; } }
        Equation { Integral { [ Dof{u}, {u} ]; In Wire; Jacobian Length; Integration Gaussian; } } } }
      Resolution { { Name Fields; System { { Name A; NameOfFormulation Least; } } Operation {
        ${fluxT.map((b) => `Print[{Norm[${NAME}_h[Vector[${b}, 0, 0]]]}, Format "field %.9g"];`).join('\n')}
        Print[{${NAME}_loss_kh}, Format "kh %.9g"];
      } } }`,
  });
  const fields = [...output.matchAll(/field (\S+)/g)].map((match) => Number(match[1]));
  expect(fields, output).toHaveLength(fluxT.length);
  DEMO.hAPerM.slice(1).forEach((h, i) => expectWithinPercent(fields[i], h, 1e-4));
  const [low, ...far] = fields.slice(-3);
  expect(low).toBeGreaterThan(0);
  [2.6, 3.2].forEach((b, i) => expectWithinPercent(far[i], 3e5 + (b - 2.3685) / MU0_H_PER_M, 8));
  expect(output).toContain('kh 114.75');
});

it("ngspice returns the curve's values, for both signs", (context) => {
  needProgram(context, 'ngspice');
  const signed = [1, -1].flatMap((sign) =>
    DEMO.hAPerM.slice(1).map((h, i) => [sign * h, sign * DEMO.bT[i + 1]]),
  );
  // On the magnetic side, a voltage is ampere-turns and a current is flux.
  const cores = signed.map(([h], i) => `V${i} m${i} 0 ${h * 0.2}\nA${i} (m${i} 0) ${NAME}`);
  const prints = signed.map((_, i) => `print i(V${i})`);
  const output = run('ngspice', ['-b', 'case.cir'], {
    'card.lib': exportCard(card, 'ngspice', { areaM2: 1e-4, pathLengthM: 0.2 }).text,
    'case.cir': [
      'Cores',
      '.include card.lib',
      ...cores,
      '.control',
      'op',
      ...prints,
      '.endc',
      '.end',
      '',
    ].join('\n'),
  });
  const fluxT = [...output.matchAll(/i\(v\d+\) = (\S+)/g)].map((match) => -Number(match[1]) / 1e-4);
  expect(fluxT, output).toHaveLength(signed.length);
  signed.forEach(([, b], i) => expectWithinPercent(fluxT[i], b, 0.01));
});

describe('OpenMagnetics MAS', () => {
  const options = { temperatureC: 23, materialKind: 'electricalSteel' };
  const materialOf = (of = card, given: object = options) =>
    JSON.parse(exportCard(of, 'mas', given).text);
  const warm = () =>
    demoCard(
      {
        losses: [25, 60, 100, 140].flatMap((temperatureC) =>
          lossGrid(
            (f, b) => 0.01 * f ** 1.4 * b * b * Math.exp(5e-5 * (temperatureC - 100) ** 2),
          ).map((point) => ({ ...point, temperatureC })),
        ),
      },
      'steinmetz',
    );

  it('is accepted by its schema, with no key that the schema lacks', async (context) => {
    const read = (file: string) =>
      JSON.parse(readFileSync(needShared(context, `data/mas-schema/${file}`), 'utf8'));
    const schema = read('magnetic/core/material.json');
    const schemas = [read('utils.json'), read('inputs/operatingPointExcitation.json')];
    const validate = new Ajv2020({ strict: false, logger: false, schemas }).compile(schema);
    const repeated = await demoCard({ losses: [...lossGrid(), ...lossGrid()] });
    const single = await demoCard({ losses: lossGrid(demoLoss, [50]) }, 'single-frequency');
    for (const material of [card, repeated, single, await warm()].map((of) => materialOf(of))) {
      validate(material);
      expect(validate.errors).toBeNull();
      expect(Object.keys(schema.properties)).toEqual(expect.arrayContaining(Object.keys(material)));
    }
    expect(validate({ ...materialOf(), material: 'cheese' })).toBe(false);
  });

  it('gets Steinmetz ranges per volume that have both limits and leave no gap', () => {
    const [{ method, ranges }, points] = materialOf().volumetricLosses.default;
    expect(method).toBe('steinmetz');
    const [low, high] = ranges;
    expect([low.minimumFrequency, low.maximumFrequency, high.maximumFrequency]).toEqual([
      50,
      high.minimumFrequency,
      1000,
    ]);
    expectWithinPercent(low.k * 50 ** low.alpha, 8046.1, 2);
    expect(points[3]).toEqual({
      temperature: 23,
      origin: 'measurement',
      value: expect.closeTo(8046.1, 1),
      magneticFluxDensity: {
        frequency: 50,
        magneticFluxDensity: {
          processed: { label: 'sinusoidal', peak: 1, peakToPeak: 2, offset: 0 },
        },
      },
    });
  });

  it('gets a temperature factor of the form ct0 − ct1·T + ct2·T²', async () => {
    const material = materialOf(await warm(), { materialKind: 'ferrite' });
    const [{ k, alpha, ct0, ct1, ct2 }] = material.volumetricLosses.default[0].ranges;
    for (const t of [25, 60, 100, 140]) {
      const expected = 76.5 * 50 ** 1.4 * Math.exp(5e-5 * (t - 100) ** 2);
      expectWithinPercent(k * 50 ** alpha * (ct0 - ct1 * t + ct2 * t * t), expected, 1);
    }
  });
});
