import { radiusOf } from '../../../src/analysis/vector/period.js';
import { CLIPPED_SHARE } from '../../../src/control/controller.js';
import { type Hold, LEAST_RISE } from '../../../src/control/vector/controller.js';
import { reversed, timesOf, unitLocusOf } from '../../../src/control/vector/locus.js';
import { largestMagnitude } from '../../../src/signal/samples.js';
import { rounded } from '../../../src/text.js';
import type { PlannedPoint } from '../../plan/points.js';
import { type Care, ROUGHLY } from '../bench-core.js';
import { diagnosis } from '../diagnoses.js';
import { fade } from '../steps/ramp-down.js';
import type { TwoAxisBench, TwoAxisMeasurement } from './bench.js';

interface Turn {
  fluxT: number;
  fieldAPerM: number;
  /** A limit kept it short. */
  isHeld: boolean;
  isRamping: boolean;
  isFieldClipped: boolean;
}

const CIRCLE = unitLocusOf({ axisRatio: 1, angleDeg: 0 });
/** H/B over the least that the climb has seen: past the knee, and where DC flux shows well. */
const STIFFENING = { knee: 4, top: 12 };
const MOST_IDLE_STEPS = 6;
const NULLING_ROUNDS = 6;
/** DC flux moves a circle off its centre, so less may stay than on one axis. */
const NULLED_T = 2e-4;
/** Of the top: here the curve is known on both sides. */
const NULLING_SHARE = 0.98;
const CLOSELY = { periods: 2, steadyShare: 3e-4 };
const SPIRAL_STEPS = 48;
/** Below this the sheet is nearly linear, and scaling the drives does as well as control. */
const OPEN_LOOP_T = 0.03;
/** Every so many steps the circle is measured and made round again. */
const STEPS_BETWEEN_LOOKS = 3;

/** A circle from past the knee and above every point to come, shrinking to zero. At the top, DC flux is nulled. */
export async function demagnetiseInPlane(
  bench: TwoAxisBench,
  frequencyHz: number,
  covers: readonly PlannedPoint[],
): Promise<void> {
  await bench.retime(frequencyHz);
  const playsBefore = bench.outputs.plays;
  const top = await climb(bench, 1.01 * Math.max(...covers.map(({ target }) => target.peak)));
  const [fromT, fromAPerM] = [top.fluxT, top.fieldAPerM];
  if (!top.isPastKnee) {
    const detail = `the bench reaches only ${rounded(fromT, 3)} T and ${rounded(fromAPerM, 3)} A/m at ${rounded(frequencyHz)} Hz, which is below the knee. Set a lower protocol.demagnetisation.frequencyHz, or narrow the air gaps.`;
    bench.emit({ type: 'diagnosis', ...diagnosis('demagnetisation', detail) });
  }
  await nullOffsets(bench, top.fluxT);
  await spiralDown(bench);
  bench.emit({
    type: 'demagnetised',
    fromT,
    fromAPerM,
    updates: bench.outputs.plays - playsBefore,
  });
}

/** From a circle as large as what is playing, since alternating flux would leave the sheet a preferred direction. */
export async function spiralDown(bench: TwoAxisBench): Promise<void> {
  const { controller } = bench;
  // Every point since the last descent was skipped before it played.
  if (controller.latest === undefined) return;
  const wantedT = controller.latestRadiusT;
  let top = await turnAt(bench, wantedT);
  for (let beforeT = 0; top.isRamping && top.fluxT > LEAST_RISE * beforeT;)
    [beforeT, top] = [top.fluxT, await turnAt(bench, wantedT)];
  const radiiT = Array.from(
    { length: SPIRAL_STEPS },
    (_, step) => Math.min(wantedT, top.fluxT) * (1 - (step + 1) / SPIRAL_STEPS) ** 1.5,
  );
  const controlled = radiiT.filter((radiusT) => radiusT > OPEN_LOOP_T);
  for (const [step, radiusT] of controlled.entries()) {
    if ((step + 1) % STEPS_BETWEEN_LOOKS === 0) await turnAt(bench, radiusT);
    else {
      await playCircle(bench, radiusT);
      await bench.inputs.wait(1);
    }
  }
  const lastT = controlled.at(-1) ?? top.fluxT;
  // The DC that nulls the amplifiers' offsets plays on, or they would magnetise the sheet again.
  await fade(
    bench,
    radiiT.slice(controlled.length).map((radiusT) => radiusT / lastT),
    true,
  );
  controller.restart(bench.timing);
}

async function climb(
  bench: TwoAxisBench,
  neededT: number,
): Promise<Turn & { isPastKnee: boolean }> {
  let [peakT, softest, heldSteps, highestT, idleSteps] = [neededT, Infinity, 0, 0, 0];
  for (;;) {
    // On the way up the curve is not known, and the knee must not be passed unseen.
    const turn = await turnAt(
      bench,
      Math.min(peakT, 1.6 * (bench.controller.latestRadiusT || 0.05)),
    );
    const reluctivity = turn.fieldAPerM / turn.fluxT;
    softest = Math.min(softest, reluctivity);
    const isPastKnee = reluctivity > STIFFENING.knee * softest;
    const isStiff = reluctivity > STIFFENING.top * softest || (isPastKnee && turn.isFieldClipped);
    heldSteps = turn.isHeld ? heldSteps + 1 : 0;
    if (turn.fluxT > LEAST_RISE * highestT) [highestT, idleSteps] = [turn.fluxT, 0];
    if (
      (isStiff && turn.fluxT >= 0.995 * neededT) ||
      heldSteps >= 2 ||
      ++idleSteps > MOST_IDLE_STEPS
    )
      return { ...turn, isPastKnee };
    peakT = isStiff
      ? neededT
      : Math.max(neededT, (reluctivity > 1.5 * softest ? 1.05 : 1.2) * turn.fluxT);
  }
}

async function nullOffsets(bench: TwoAxisBench, topT: number): Promise<void> {
  const { controller } = bench;
  if (bench.test.rig.amplifier.coupling === 'ac') return;
  let radiusT = NULLING_SHARE * topT;
  for (let round = 0; round < NULLING_ROUNDS; round++) {
    // The first turn rids the flux of even harmonics, which would bend the currents as DC does.
    await turnAt(bench, radiusT);
    const { isHeld } = await turnAt(bench, radiusT, CLOSELY);
    if (isHeld) radiusT *= NULLING_SHARE ** 2;
    else if (controller.trimDc() < NULLED_T) return;
  }
}

/** In the sense that is playing. */
async function playCircle(bench: TwoAxisBench, radiusT: number): Promise<Hold | undefined> {
  const { controller } = bench;
  bench.checkpoint();
  const circle = controller.latestSense === 'clockwise' ? reversed(CIRCLE) : CIRCLE;
  const update = controller.next(timesOf(circle, radiusT));
  await bench.play(update);
  return update.heldBy;
}

async function turnAt(bench: TwoAxisBench, radiusT: number, care: Care = ROUGHLY): Promise<Turn> {
  const heldBy = await playCircle(bench, radiusT);
  const measurement = await bench.measure(care);
  bench.observe(measurement);
  const { bT, hAPerM } = measurement.reading.period;
  return {
    fluxT: radiusOf(bT),
    fieldAPerM: radiusOf(hAPerM),
    isHeld: (heldBy ?? 'ramp') !== 'ramp' || bench.controller.lostShare > CLIPPED_SHARE,
    isRamping: heldBy === 'ramp',
    isFieldClipped: isFieldClipped(bench, measurement),
  };
}

function isFieldClipped({ sensors }: TwoAxisBench, { capture }: TwoAxisMeasurement): boolean {
  return sensors.rows.hCoils.some(
    (row) => largestMagnitude(capture.volts[row]) > 0.99 * capture.inputs[row].rangeV,
  );
}
