import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loopEnergyJPerM3 } from '../../../src/analysis/loop.js';
import type { Card } from '../../../src/cards/card.js';
import { exportCard } from '../../../src/cards/export/export-card.js';
import { modelOfLaw, type StaticLaw } from '../../../src/models/hysteresis/laws/index.js';
import { added, rms, tabulate } from '../../../src/signal/samples.js';
import { scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { demoCard } from '../../support/demo-steel.js';
import { needProgram } from '../../support/needs.js';
import { ONE_HYSTERON, sectionOf, visit } from '../models/hysteresis/support/laws.js';

const LAW: StaticLaw = {
  model: 'jiles-atherton',
  msAPerM: 1.3e6,
  aAPerM: 75,
  kAPerM: 66,
  c: 0.45,
  alpha: 1.4e-4,
};
const steel = await demoCard({ name: 'Steel' });
const cardWith = (law: StaticLaw): Card => ({ ...steel, hysteresis: sectionOf({ law }) });

/** What GetDP's own model makes of each flux density in turn. */
function fieldsInGetdp(card: Card, fluxT: Float64Array): Float64Array {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'card.pro'), exportCard(card, 'getdp').text);
  writeFileSync(
    join(cwd, 'line.msh'),
    '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n$Elements\n1\n1 1 2 1 1 1 2\n$EndElements\n',
  );
  const steps = [...fluxT].map(
    (bT) => `Evaluate[$next = Vector[${bT}, 0, 0],
        $h = h_Jiles[$h, $b, $next]{List[Steel_jiles_atherton]}, $b = $next];
      Print[{CompX[$h]}, Format "field %.9g"];`,
  );
  writeFileSync(
    join(cwd, 'case.pro'),
    `Function { Materials() = Str["Air"]; }
    Include "card.pro"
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
      Evaluate[$h = Vector[0, 0, 0], $b = Vector[0, 0, 0]];
      ${steps.join('\n')}
    } } }`,
  );
  const args = ['case.pro', '-msh', 'line.msh', '-solve', 'Fields', '-v', '3'];
  const { stdout, stderr } = spawnSync('getdp', args, { cwd, encoding: 'utf8', timeout: 60_000 });
  const fields = [...(stdout + stderr).matchAll(/field (\S+)/g)].map((match) => Number(match[1]));
  expect(fields, stdout + stderr).toHaveLength(fluxT.length);
  return Float64Array.from(fields);
}

it("GetDP's h_Jiles draws the card's loop, minor loops included", (context) => {
  needProgram(context, 'getdp');
  const bT = tabulate(800, (i) => {
    const angle = (2 * Math.PI * i) / 400;
    return 1.25 * Math.sin(angle) + 0.3 * Math.sin(5 * angle);
  });
  const model = modelOfLaw(LAW);
  const [own, theirs] = [bT.map((b) => visit(model, b)), fieldsInGetdp(cardWith(LAW), bT)];
  expect(rms(added(theirs, own, -1)) / rms(own)).toBeLessThan(0.003);
  const areaOf = (hAPerM: Float64Array) =>
    loopEnergyJPerM3({ hAPerM: hAPerM.subarray(400), bT: bT.subarray(400) });
  expectWithinPercent(areaOf(theirs), areaOf(own), 0.3);
});

it('names the flux density at which h_Jiles overflows', (context) => {
  needProgram(context, 'getdp');
  const { warnings } = exportCard(cardWith(LAW), 'getdp');
  const limitT = Number(/NaN past ([\d.]+) T/.exec(warnings.join(' '))?.[1]);
  const bT = tabulate(900, (i) => 0.002 * i);
  const firstLost = fieldsInGetdp(cardWith(LAW), bT).findIndex(Number.isNaN);
  expect(Math.abs(bT[firstLost] - limitT)).toBeLessThan(0.01);
});

it('leaves out a law that GetDP lacks, and says so', () => {
  const { text, notes } = exportCard(cardWith(ONE_HYSTERON), 'getdp');
  expect(text).not.toContain('jiles');
  expect(notes.join(' ')).toContain('Fit with --model jiles-atherton');
});
