// A program written against the first release. `npm run check-install` compiles and runs it on the
// installed package. Every later release must take it as it is, so it may only grow.
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import * as fluxbench from 'fluxbench';

const example = (name: string): string =>
  fileURLToPath(new URL(`examples/${name}`, import.meta.resolve('fluxbench/package.json')));

const file: fluxbench.TestFile = await fluxbench.readTestFile(example('ring.yaml'));
const test: fluxbench.Test = file.test;
test.protocol.frequenciesHz = [50, 200];
test.protocol.bPeakT = [0.5, 1, 1.5];
assert.equal((await fluxbench.checkTest(file, { offline: true })).points.length, 6);

const { record } = await fluxbench.calibrate(file, 'channels');
await fluxbench.writeCalibration('own-calibration.json', record);
const calibration: fluxbench.Calibration = await fluxbench.readCalibration('own-calibration.json');

const events: fluxbench.EngineEvent[] = [];
const run: fluxbench.RunOutcome = await fluxbench.runTest({ ...file, calibration }, 'own-run', {
  signal: new AbortController().signal,
  onEvent: (event) => events.push(event),
});
const measured: fluxbench.PointResult = run.points[1];
assert.equal(run.outcome, 'finished');
assert.equal(events.filter(({ type }) => type === 'point').length, 6);
assert.equal((await fluxbench.analyzeFiles(['own-run'])).length, 1);

const data: fluxbench.MaterialData = await fluxbench.readMaterialData(['own-run']);
await fluxbench.writeCard(
  'own-card.json',
  await fluxbench.fitCard(data, { model: ['steinmetz', 'play'] }),
);
const card: fluxbench.Card = await fluxbench.readCard('own-card.json');

const point: fluxbench.OperatingPoint = { frequencyHz: 50, bPeakT: 1 };
for (const { lossWPerKg } of [
  fluxbench.predictLoss(card, point),
  fluxbench.predictHysteresis(card, point),
  fluxbench.predictRotating(card, { ...point, axisRatio: 0 }),
])
  assert.ok(Math.abs(Number(lossWPerKg) / Number(measured.lossWPerKg) - 1) < 0.15);
assert.ok(fluxbench.hysteresisModelOf(card).fieldAt(1) > 0);
assert.match(fluxbench.exportCard(card, 'femm').text, /BHPoints/);
assert.match(
  String(await (await fluxbench.prepareReport(['own-run'])).render('html')),
  /M250-35A ring/,
);
assert.ok((await fluxbench.simulateFile(example('lamination-linear.yaml'))).points[0].converged);
await assert.rejects(fluxbench.readCard('missing.json'), fluxbench.InputError);

console.log(`${measured.lossWPerKg} ± ${measured.lossUncertaintyWPerKg} W/kg`);
