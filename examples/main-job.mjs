// The main job through the library: measure a ring on the simulated bench, fit it, export it.
import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { exportCard, fitCard, readMaterialData, readTestFile, runTest, writeCard } from 'fluxbench';

const folder = resolve(process.argv[2] ?? 'demo-output');
const [runPath, cardPath, femmPath] = ['run', 'card.json', 'femm.dat'].map((name) =>
  join(folder, name),
);

const test = await readTestFile(fileURLToPath(new URL('ring.yaml', import.meta.url)));
const run = await runTest(test, runPath, {
  force: true,
  onEvent(event, point) {
    if (event.type !== 'point') return;
    console.log(
      `${point.frequencyHz} Hz, ${point.bPeakT.toFixed(3)} T: ${point.lossWPerKg.toPrecision(4)} W/kg`,
    );
  },
});
if (run.outcome !== 'finished') throw new Error(run.reason);

const card = await fitCard(await readMaterialData([runPath]));
await writeCard(cardPath, card, true);
await writeFile(femmPath, exportCard(card, 'femm').text);

console.log(`
The model "${card.loss.model}" fits within ${card.loss.error.rmsPercent.toFixed(2)} % rms.
Run folder:    ${runPath}
Material card: ${cardPath}
FEMM library:  ${femmPath}`);
