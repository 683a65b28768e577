import { expect, test } from 'vitest';
import type { Card } from '../../../src/cards/card.js';
import { cardReport } from '../../../src/report/card-report.js';
import { pageOf } from '../../../src/report/page.js';
import { expectWithinPercent } from '../../support/close.js';
import { DEMO, demoCard } from '../../support/demo-steel.js';
import { columnOf, linesOf, numberOf, tableOf, textOf } from '../../support/report.js';
import { circularLoss, rotatingCard } from '../../support/rotating-steel.js';

const pageOfCard = (card: Card) => pageOf([cardReport(card)], '');

test("a card's report gives the parameters and the parts that made its data", async () => {
  const page = pageOfCard(await demoCard());
  const parameters = tableOf(page, /Parameters/);
  expectWithinPercent(numberOf(parameters.find(([name]) => name === 'ke')![1]), DEMO.ke, 0.01);

  const parts = tableOf(page, /parts of the loss/);
  const [fs, bs, hysteresis, eddy] = ['f Hz', 'B peak T', 'Hysteresis W/kg', 'Eddy W/kg'].map(
    (heading) => columnOf(parts, heading).map(numberOf),
  );
  expect(fs.length).toBe(15);
  fs.forEach((f, i) => {
    expectWithinPercent(hysteresis[i], DEMO.kh * f * bs[i] ** 2, 0.5);
    expectWithinPercent(eddy[i], DEMO.ke * (f * bs[i]) ** 2, 0.5);
  });
  const [flat] = linesOf(page, /The parts at 1.5 T/);
  expectWithinPercent(Math.max(...flat.y), 1000 * DEMO.kh * 1.5 ** 2, 0.5);
});

test('its hysteresis model is drawn with the area of the measured loop', async () => {
  const [{ x, y }] = linesOf(
    pageOfCard(await demoCard({ losses: [] }, 'play')),
    /Loops of the model/,
  );
  const area = x.reduce((sum, h, i) => sum + ((h + x.at(i - 1)!) / 2) * (y[i] - y.at(i - 1)!), 0);
  expectWithinPercent(area, 4 * 40 * 1.6, 10);
});

test('its rotational model is drawn through the circular loss', async () => {
  const page = pageOfCard(await rotatingCard());
  const circle = linesOf(page, /as points \(/)
    .filter(({ isDashed }) => !isDashed)
    .at(-1)!;
  const caption = /as points \((\d+) Hz/.exec(textOf(page))!;
  const near = circle.x.findIndex((b) => b > 1);
  expectWithinPercent(circle.y[near], circularLoss(Number(caption[1]), circle.x[near]), 3);
});
