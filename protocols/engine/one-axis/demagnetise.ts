import { loopFigures } from '../../../src/analysis/loop.js';
import { CLIPPED_SHARE, type Foothold } from '../../../src/control/controller.js';
import { DC_SLOPE_SHARE, KNEE_STIFFENING, URGENT_SHARE } from '../../../src/control/dc-control.js';
import { type Goal, goalOf } from '../../../src/control/goal.js';
import { isLopsided } from '../../../src/control/identification/dc-level.js';
import type { Trace } from '../../../src/control/identification/trace.js';
import { modelBasedLaw } from '../../../src/control/laws/model-based.js';
import { added, amplitude, largestMagnitude, scaled } from '../../../src/signal/samples.js';
import { rounded } from '../../../src/text.js';
import type { PlannedPoint } from '../../plan/points.js';
import { ROUGHLY } from '../bench-core.js';
import { diagnosis } from '../diagnoses.js';
import { fade } from '../steps/ramp-down.js';
import type { OneAxisBench } from './bench.js';
import { NULLED_T, waitForDc } from './dc.js';

interface Top {
  trace: Trace;
  /** High enough to wipe out what came before. */
  isDemagnetising: boolean;
}

const MOST_CLIMBS = 5;
const MOST_CLIMBING_STEPS = 300;
const COERCIVE_FIELDS = 12;
/** A tip this much stiffer than those below the knee is saturated, however wide eddy currents make the loop. */
const SATURATED_STIFFENING = 30;
const NULLING_ROUNDS = 5;
const CLOSELY = { periods: 4, steadyShare: 0.002 };
export const DESCENT_STEPS = 50;
/** Below this the loop is nearly linear, and scaling the drive does as well as control. */
const OPEN_LOOP_T = 0.03;
/** Each step leaves about a quarter of its size as remanence, until a larger loop wipes it out. */
const HALF_STEPS_BELOW = 0.55;

/** From past the knee and above every point to come, down to zero. At the top, DC flux shows best, and is nulled. */
export async function demagnetise(
  bench: OneAxisBench,
  frequencyHz: number,
  covers: readonly PlannedPoint[],
): Promise<void> {
  await bench.retime(frequencyHz);
  const playsBefore = bench.outputs.plays;
  const sine = sineOf(bench);
  bench.controller.reachAt(0).forgetAbove(OPEN_LOOP_T);
  let top: Top;
  let climbs = 0;
  do {
    // DC flux makes one tip saturate early. Once it is nulled, the climb can go on.
    top = await climb(bench, sine, covers);
    await nullOffset(bench, { ...sine, peak: top.trace.amplitudeT });
  } while (isLopsided(top.trace) && ++climbs < MOST_CLIMBS);
  const [fromT, fromAPerM] = [top.trace.amplitudeT, amplitude(top.trace.hAPerM)];
  if (!top.isDemagnetising) {
    const detail = `the bench reaches only ${rounded(fromT, 3)} T and ${rounded(fromAPerM, 3)} A/m at ${rounded(frequencyHz)} Hz, under ten times the coercive field. Set a lower protocol.demagnetisation.frequencyHz.`;
    bench.emit({ type: 'diagnosis', ...diagnosis('demagnetisation', detail) });
  }
  await descend(bench);
  bench.emit({
    type: 'demagnetised',
    fromT,
    fromAPerM,
    updates: bench.outputs.plays - playsBefore,
  });
}

/** Lower a sinusoidal flux to zero in steps that grow finer toward the end, where they leave the most behind. */
export async function descend(bench: OneAxisBench): Promise<void> {
  const sine = sineOf(bench);
  const topT = bench.controller.latest?.trace.amplitudeT;
  // Every point since the last descent was skipped before it played.
  if (topT === undefined) return;
  const amplitudesT = Array.from(
    { length: DESCENT_STEPS - 1 },
    (_, step) => topT * (1 - (step + 1) / DESCENT_STEPS) ** 1.7,
  );
  const controlled = amplitudesT.filter((amplitudeT) => amplitudeT > OPEN_LOOP_T);
  for (const peak of controlled)
    await stepTo(bench, { ...sine, peak }, peak < HALF_STEPS_BELOW * topT);
  const shares = amplitudesT
    .slice(controlled.length)
    .map((amplitudeT) => amplitudeT / (controlled.at(-1) ?? topT));
  // The DC that nulls the amplifier's offset plays on, or the offset would magnetise the specimen again.
  await fade(bench, [...shares, 0], true);
  bench.controller.restart(bench.timing);
}

function sineOf({ sensors, timing }: OneAxisBench): Goal {
  return goalOf(
    { quantity: sensors.senses, peak: 0, shape: { shape: 'sine' }, biasAPerM: 0 },
    timing.samplesPerPeriod,
  );
}

async function stepTo(
  bench: OneAxisBench,
  goal: Goal,
  inHalves = false,
): Promise<{ foothold: Foothold; isHeld: boolean; coercivityAPerM: number }> {
  bench.checkpoint();
  const update = bench.controller.next(goal, modelBasedLaw);
  const { driveV } = bench.outputs;
  if (inHalves && driveV !== undefined) {
    await bench.outputs.play(scaled(added(driveV, update.driveV), 0.5));
    await bench.inputs.wait(1);
  }
  await bench.play(update);
  const measurement = await bench.measure(ROUGHLY);
  const foothold = bench.observe(measurement, goal);
  return {
    foothold,
    isHeld:
      update.heldBy === 'current' ||
      update.heldBy === 'drive' ||
      foothold.lostShare > CLIPPED_SHARE,
    coercivityAPerM: loopFigures(measurement.reading.period).coercivityAPerM ?? 0,
  };
}

async function climb(
  bench: OneAxisBench,
  sine: Goal,
  covers: readonly PlannedPoint[],
): Promise<Top> {
  const { controller, fieldLimitAPerM } = bench;
  const reach = controller.reachAt(0);
  const neededT = Math.max(
    ...covers.map(({ target }) => (target.quantity === 'H' ? 0 : 1.01 * target.peak)),
  );
  const neededAPerM = Math.max(
    ...covers.map(
      ({ target }) =>
        1.1 * (Math.abs(target.biasAPerM) + (target.quantity === 'H' ? target.peak : 0)),
    ),
  );
  // Distortion on the way up needs room at the input too.
  const visibleT = (0.7 * bench.rateLimitTPerS) / (2 * Math.PI * bench.timing.frequencyHz);
  let peak = Math.min(Math.max(neededT, 1.08 * reach.knownT), visibleT);
  for (let step = 1, heldSteps = 0; ; step++) {
    const { foothold, isHeld, coercivityAPerM } = await stepTo(bench, { ...sine, peak });
    const { trace } = foothold;
    const { amplitudeT, hAPerM } = foothold.loop;
    const fieldAPerM = largestMagnitude(hAPerM);
    const stiffening = reach.stiffeningOf(trace);
    const isDemagnetising =
      fieldAPerM >= COERCIVE_FIELDS * coercivityAPerM || stiffening > SATURATED_STIFFENING;
    const isPastKnee = isDemagnetising && stiffening > KNEE_STIFFENING;
    if (isPastKnee && amplitudeT >= 0.995 * neededT && fieldAPerM >= neededAPerM)
      return { trace, isDemagnetising };

    heldSteps = isHeld ? heldSteps + 1 : 0;
    const isAtLimit =
      bench.peakAPerM > (isLopsided(trace) ? URGENT_SHARE : 0.9) * fieldLimitAPerM ||
      amplitudeT > 0.98 * visibleT;
    if (isAtLimit || heldSteps >= 2 || step >= MOST_CLIMBING_STEPS)
      return { trace, isDemagnetising };
    peak = Math.min(
      isPastKnee && fieldAPerM >= neededAPerM ? neededT : Math.max(neededT, 1.15 * amplitudeT),
      visibleT,
    );
  }
}

async function nullOffset(bench: OneAxisBench, goal: Goal): Promise<void> {
  const { controller } = bench;
  const { dc } = controller;
  dc.isSearching = true;
  try {
    for (let round = 0; round < NULLING_ROUNDS && controller.latest !== undefined; round++) {
      await waitForDc(bench, controller.dcStateOf(controller.latest, goal));
      const { errorAPerM, fluxT } = controller.dcStateOf(
        bench.observe(await bench.measure(CLOSELY), goal),
        goal,
      );
      // An offset too small to matter up here matters in a small loop, where the specimen is softest.
      const isNulled =
        Math.abs(errorAPerM) < NULLED_T * controller.reachAt(0).gentlestChord * DC_SLOPE_SHARE;
      if (fluxT === 0 || isNulled || bench.test.rig.amplifier.coupling === 'ac') return;
      await stepTo(bench, goal);
    }
  } finally {
    dc.isSearching = false;
  }
}
