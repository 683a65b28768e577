import { expect, test } from 'vitest';
import { pointsOf } from '../../protocols/plan/points.js';
import { protocolSchema } from '../../protocols/test-file/schema.js';
import { TimeLeft } from '../../server/bench/time-left.js';

const points = pointsOf(
  protocolSchema.parse({
    frequenciesHz: [50],
    bPeakT: Array.from({ length: 10 }, (_, i) => (i + 1) / 10),
  }),
);

test('the time left counts down from the forecast, but not during a pause', () => {
  let nowS = 100;
  const timeLeft = new TimeLeft(points, 20, () => nowS);
  nowS += 5;
  timeLeft.pause();
  nowS += 60;
  timeLeft.continue();
  expect(timeLeft.seconds).toBe(15);
});

test('it learns the pace of a bench that is ten times slower than forecast', () => {
  let nowS = 0;
  const timeLeft = new TimeLeft(points, 10, () => nowS);
  for (const { index } of points.slice(0, 5)) {
    nowS += 10;
    timeLeft.finish(index);
  }
  expect(timeLeft.seconds).toBeGreaterThan(35);
  expect(timeLeft.seconds).toBeLessThanOrEqual(50);
});
