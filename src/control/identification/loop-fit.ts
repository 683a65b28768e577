import { mean, tabulate } from '../../signal/samples.js';
import { DYNAMIC_TERMS, LoopBasis, MEMORIES, ROW_LENGTH, softRateOf } from './loop-basis.js';
import { LoopModel } from './loop-model.js';
import { NormalEquations } from './normal-equations.js';
import type { Trace } from './trace.js';

export interface Evidence {
  /** The first is the one that the next update starts from. */
  loops: { trace: Trace; weight: number }[];
  /** Successive measurements. What changed between them is what separates the dynamic field from the static. */
  successive: Trace[];
}

const RIDGE = 1e-10;
const INSTANTS_PER_ROW = 4;
/** A change of this relative size counts as much as a whole loop; one under `SMALLEST_CHANGE` counts no more. */
const TYPICAL_CHANGE = 0.1;
const SMALLEST_CHANGE = 0.003;
/** Each as a share of the weight that the data give the same terms. */
const PREFERENCES = { straightMidline: 1e-5, evenWidths: 1e-4, smallTerms: 1e-6 };

export function fitLoop({ loops, successive }: Evidence, amplitudeT: number): LoopModel {
  const traces = [...loops.map(({ trace }) => trace), ...successive];
  const widest = traces.reduce((a, b) => (b.amplitudeT > a.amplitudeT ? b : a));
  const basis = new LoopBasis(widest, { amplitudeT });
  const equations = new NormalEquations(basis.size);
  const memories = new Map(traces.map((trace) => [trace, basis.memoriesAlong(trace)]));
  const rowsOf = (trace: Trace): ((i: number) => void) => {
    const softRate = softRateOf(trace);
    const along = memories.get(trace) ?? basis.memoriesAlong(trace);
    return (i) => basis.evaluate(trace.fluxT[i], trace.rateTPerS[i], softRate, along, i * MEMORIES);
  };

  // Errors count relative to the field, or the tips would drown the steep part, where flux is most sensitive.
  const floorAPerM = typicalField(loops[0].trace);
  for (const { trace, weight } of loops) {
    const evaluate = rowsOf(trace);
    const instants = instantsOf(trace);
    const ownFloor = Math.max(floorAPerM, typicalField(trace));
    for (const i of instants) {
      evaluate(i);
      const scale = Math.abs(trace.hAPerM[i]) + ownFloor;
      equations.add(
        basis.columns,
        basis.values,
        ROW_LENGTH,
        trace.hAPerM[i],
        weight / (scale * scale * instants.length),
      );
    }
  }
  for (let pair = 1; pair < successive.length; pair++) {
    const [newer, older] = [successive[pair - 1], successive[pair]];
    addChange(equations, basis, [newer, older], [rowsOf(newer), rowsOf(older)], floorAPerM);
  }
  addSmoothness(equations, basis);

  // A dynamic field that helped the flux along would make the update push the wrong way.
  for (;;) {
    const coefficients = equations.factor(RIDGE)(equations.rightSide);
    const negative = coefficients.findLastIndex(
      (value, column) => column >= basis.size - DYNAMIC_TERMS && value < 0,
    );
    if (negative < 0) return new LoopModel(basis, coefficients);
    equations.pin(negative);
  }
}

/** The magnitude of the field where the flux crosses the middle of its range. */
function typicalField({ fluxT, hAPerM, amplitudeT, noiseAPerM }: Trace): number {
  const middle: number[] = [];
  for (let i = 0; i < fluxT.length; i += 4)
    if (Math.abs(fluxT[i]) < 0.5 * amplitudeT) middle.push(hAPerM[i]);
  const centre = mean(middle);
  return (mean(middle.map((field) => Math.abs(field - centre))) || 0) + 3 * noiseAPerM + 1e-9;
}

function instantsOf({ fluxT }: Trace): number[] {
  const instants: number[] = [];
  for (let i = 0; i < fluxT.length; i += fluxT.length > 256 ? INSTANTS_PER_ROW : 2)
    instants.push(i);
  return instants;
}

/** Ask the model to explain the change between two measurements, as a share of that change. */
function addChange(
  equations: NormalEquations,
  basis: LoopBasis,
  [newer, older]: readonly Trace[],
  [evaluateNewer, evaluateOlder]: readonly ((i: number) => void)[],
  floorAPerM: number,
): void {
  const instants = instantsOf(newer);
  const scales = tabulate(
    instants.length,
    (row) =>
      Math.max(Math.abs(newer.hAPerM[instants[row]]), Math.abs(older.hAPerM[instants[row]])) +
      floorAPerM,
  );
  const changes = tabulate(
    instants.length,
    (row) => newer.hAPerM[instants[row]] - older.hAPerM[instants[row]],
  );
  const changeSquared = mean(changes.map((change, row) => (change / scales[row]) ** 2));
  const noiseSquared = ((newer.noiseAPerM + older.noiseAPerM) / floorAPerM) ** 2;
  const weight =
    TYPICAL_CHANGE ** 2 /
    (changeSquared + 10 * noiseSquared + SMALLEST_CHANGE ** 2) /
    instants.length;

  const dense = new Float64Array(basis.size);
  const columns = new Int32Array(2 * ROW_LENGTH);
  const values = new Float64Array(2 * ROW_LENGTH);
  instants.forEach((i, row) => {
    evaluateNewer(i);
    for (let term = 0; term < ROW_LENGTH; term++) dense[basis.columns[term]] = basis.values[term];
    evaluateOlder(i);
    for (let term = 0; term < ROW_LENGTH; term++) dense[basis.columns[term]] -= basis.values[term];
    let count = 0;
    for (let column = 0; column < basis.size; column++) {
      if (dense[column] === 0) continue;
      columns[count] = column;
      values[count++] = dense[column];
      dense[column] = 0;
    }
    equations.add(columns, values, count, changes[row], weight / scales[row] ** 2);
  });
}

/** Weak preferences that settle what the data leave open: a straight midline, even widths, little dynamic field. */
function addSmoothness(equations: NormalEquations, basis: LoopBasis): void {
  const weights = tabulate(basis.size, (column) => equations.weightOf(column));
  for (let i = 1; i < basis.splines - 1; i++) {
    const share =
      (basis.centreOf(i) - basis.centreOf(i - 1)) / (basis.centreOf(i + 1) - basis.centreOf(i - 1));
    equations.add(
      [i - 1, i, i + 1],
      [1 - share, -1, share],
      3,
      0,
      PREFERENCES.straightMidline * (weights[i - 1] + weights[i] + weights[i + 1]),
    );
  }
  for (let column = basis.splines; column < basis.size - DYNAMIC_TERMS; column++) {
    equations.pull(column, 0, PREFERENCES.smallTerms * weights[column]);
    const next = column + MEMORIES;
    if (next < basis.size - DYNAMIC_TERMS)
      equations.add(
        [column, next],
        [1, -1],
        2,
        0,
        PREFERENCES.evenWidths * Math.min(weights[column], weights[next]),
      );
  }
  for (let column = basis.size - DYNAMIC_TERMS; column < basis.size; column++)
    equations.pull(column, 0, PREFERENCES.smallTerms * weights[column]);
}
