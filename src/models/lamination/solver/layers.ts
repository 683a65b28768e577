import { clamp } from '../../../signal/samples.js';
import type { HysteresisModel } from '../../hysteresis/model.js';
import type { Drive } from '../drive.js';
import type { DynamicField, LayerState } from '../laws/dynamic-field.js';
import type { TimeStep } from './backward-difference.js';
import { staticWorkJPerM3 } from './static-work.js';

const MAX_ITERATIONS = 500;
/** Plain Newton steps nearly always do, and cost less than searching along them. */
const PLAIN_ITERATIONS = 4;
/** The field may be out of balance by these shares of its dynamic part and of the whole. */
const TOLERANCE = { ofDynamic: 1e-3, ofWhole: 1e-7 };

interface LayerLaws {
  /** One for each layer. */
  models: readonly HysteresisModel[];
  dynamic?: DynamicField;
  /** A field of the mean rate, the same at every depth. Only under an imposed H. */
  ofMean?: DynamicField;
}

/**
 * Half a sheet under ∂²h/∂x² = σ·∂b/∂t. b is constant in a layer, so the electric field E = ∫ḃ dx
 * is straight in it: linear finite elements in E, which give σd²/12 exactly on any mesh. E is zero at
 * the centre, and (d/2)·Ḃ at the surface, which imposes a mean B with no outer iteration.
 */
export class Layers implements LayerState {
  readonly bT: Float64Array;
  readonly ratesTPerS: Float64Array;
  readonly staticAPerM: Float64Array;
  readonly dynamicAPerM: Float64Array;
  /** At the faces of the layers, from the centre. */
  readonly electricVPerM: Float64Array;
  /** ∫h_static db of the last step, and the error allowed in it. */
  readonly staticWorkJPerM3: Float64Array;
  workToleranceJPerM3 = Infinity;
  surfaceAPerM = 0;
  meanT = 0;
  /** Steps whose equations were not solved to the tolerance. */
  failedSteps = 0;
  private readonly earlierT: Float64Array;
  private readonly earlierAPerM: Float64Array;
  private readonly restT: Float64Array;
  private readonly stiffness: Float64Array;
  private readonly residuals: Float64Array;
  private readonly moves: Float64Array;
  private readonly pivots: Float64Array;
  private readonly halfThicknessM: number;
  private spanS = 1;
  private ofMeanAPerM = 0;

  constructor(
    readonly widthsM: Float64Array,
    readonly conductivitySPerM: number,
    private readonly imposed: Drive['imposed'],
    private readonly laws: LayerLaws,
    startT: number,
  ) {
    const { models } = laws;
    const perLayer = (value = 0): Float64Array => new Float64Array(widthsM.length).fill(value);
    const perFace = (): Float64Array => new Float64Array(widthsM.length + 1);
    this.bT = perLayer(startT);
    this.earlierT = perLayer(startT);
    this.earlierAPerM = perLayer();
    this.staticWorkJPerM3 = perLayer();
    this.restT = perLayer();
    this.ratesTPerS = perLayer();
    this.staticAPerM = perLayer(models[0].fieldAt(startT));
    this.dynamicAPerM = perLayer();
    this.stiffness = perLayer();
    this.electricVPerM = perFace();
    this.residuals = perFace();
    this.moves = perFace();
    this.pivots = perFace();
    this.halfThicknessM = widthsM.reduce((sum, width) => sum + width);
    for (const model of models) model.moveTo(startT);
  }

  /** Step to the instant at which the imposed quantity is `goal`. */
  advance(step: TimeStep, goal: number): void {
    const { bT, earlierT, restT, widthsM, electricVPerM, halfThicknessM } = this;
    const { earlierAPerM, staticAPerM } = this;
    const { models, dynamic, ofMean } = this.laws;
    const count = bT.length;
    dynamic?.begin(step, this);
    this.spanS = step.spanS;
    let restFlux = 0;
    for (let i = 0; i < count; i++) {
      restT[i] = bT[i] + step.carry * (bT[i] - earlierT[i]);
      earlierT[i] = bT[i];
      earlierAPerM[i] = staticAPerM[i];
      restFlux += widthsM[i] * restT[i];
    }
    let isSolved = this.evaluate(goal);
    if (this.imposed === 'mean-b') {
      this.findMoves((goal * halfThicknessM - restFlux) / step.spanS - electricVPerM[count]);
      isSolved = this.move(1, goal);
    }
    for (let iteration = 0; !isSolved && iteration < MAX_ITERATIONS; iteration++) {
      this.findMoves(0);
      isSolved = iteration < PLAIN_ITERATIONS ? this.move(1, goal) : this.search(goal);
    }
    if (!isSolved) this.failedSteps++;
    for (let i = 0; i < count; i++) {
      this.staticWorkJPerM3[i] = staticWorkJPerM3(
        models[i],
        earlierT[i],
        earlierAPerM[i],
        bT[i],
        staticAPerM[i],
        this.workToleranceJPerM3,
      );
      models[i].moveTo(bT[i]);
    }
    dynamic?.accept?.(this);
    if (ofMean) this.dynamicAPerM.fill(this.ofMeanAPerM);
    this.meanT = (restFlux + step.spanS * electricVPerM[count]) / halfThicknessM;
  }

  /** The fields and the imbalance at each face for the present E. True if that is small enough. */
  private evaluate(goal: number): boolean {
    const { widthsM, electricVPerM, residuals, spanS } = this;
    const { models, dynamic, ofMean } = this.laws;
    let [inner, imbalance, worst, eddy, excess, whole] = [0, 0, 0, 0, 0, 0];
    let meanImbalance = 0;
    for (let i = 0; i < widthsM.length; i++) {
      const rate = (electricVPerM[i + 1] - electricVPerM[i]) / widthsM[i];
      const b = this.restT[i] + spanS * rate;
      const still = models[i].fieldAt(b);
      let slope = Math.max(0, models[i].slope) * spanS;
      let added = 0;
      if (dynamic) {
        added = dynamic.fieldAt(i, rate, still, slope);
        slope += dynamic.slope;
      }
      this.bT[i] = b;
      this.ratesTPerS[i] = rate;
      this.staticAPerM[i] = still;
      this.dynamicAPerM[i] = added;
      this.stiffness[i] = slope / widthsM[i];

      const mass = (this.conductivitySPerM * widthsM[i]) / 6;
      const atInnerFace = still + added - mass * (2 * electricVPerM[i] + electricVPerM[i + 1]);
      residuals[i] = i > 0 ? inner - atInnerFace : 0;
      inner = still + added + mass * (electricVPerM[i] + 2 * electricVPerM[i + 1]);
      imbalance += residuals[i];
      meanImbalance += imbalance * widthsM[i];
      worst = Math.max(worst, Math.abs(imbalance));
      eddy += Math.abs(inner - atInnerFace);
      excess = Math.max(excess, Math.abs(added));
      whole = Math.max(whole, Math.abs(still) + models[i].slope * Math.abs(b));
    }
    if (this.imposed === 'surface-h') {
      const meanRate = electricVPerM[widthsM.length] / this.halfThicknessM;
      this.ofMeanAPerM = ofMean?.fieldAt(0, meanRate, 0, 0) ?? 0;
      excess += Math.abs(this.ofMeanAPerM);
      residuals[widthsM.length] = inner + this.ofMeanAPerM - goal;
      worst = Math.max(worst, Math.abs(imbalance + residuals[widthsM.length]));
      this.surfaceAPerM = goal;
    } else {
      // Every layer gives an estimate of the surface field, and their mean is the best.
      this.surfaceAPerM = inner + imbalance - meanImbalance / this.halfThicknessM;
    }
    return worst <= TOLERANCE.ofDynamic * (eddy + excess) + TOLERANCE.ofWhole * whole;
  }

  /** Newton's step for E, by elimination in a tridiagonal matrix. Under an imposed B its last entry is given. */
  private findMoves(surfaceMove: number): void {
    const { widthsM, stiffness, residuals, moves, pivots } = this;
    const count = widthsM.length;
    const sixth = this.conductivitySPerM / 6;
    const atSurface = (this.laws.ofMean?.slope ?? 0) / this.halfThicknessM;
    for (let k = 1; k <= count; k++) {
      const mass = sixth * widthsM[k - 1];
      const coupling = mass - stiffness[k - 1];
      const factor = k > 1 ? coupling / pivots[k - 1] : 0;
      const outer = k < count ? 2 * sixth * widthsM[k] + stiffness[k] : atSurface;
      pivots[k] = 2 * mass + stiffness[k - 1] + outer - factor * coupling;
      moves[k] = -residuals[k] - factor * moves[k - 1];
    }
    moves[count] = this.imposed === 'mean-b' ? surfaceMove : moves[count] / pivots[count];
    for (let k = count - 1; k > 0; k--)
      moves[k] = (moves[k] - (sixth * widthsM[k] - stiffness[k]) * moves[k + 1]) / pivots[k];
  }

  private move(share: number, goal: number): boolean {
    const { electricVPerM, moves } = this;
    for (let k = 1; k < moves.length; k++) electricVPerM[k] += share * moves[k];
    return this.evaluate(goal);
  }

  /** Rising laws make the equations the gradient of a convex function, so going downhill always ends. */
  private search(goal: number): boolean {
    const start = this.gradientAlongMoves();
    let [low, atLow, high, atHigh, at, next] = [0, start, 1, 0, 0, 1];
    for (let trial = 0; trial < 30; trial++) {
      if (this.move(next - at, goal)) return true;
      at = next;
      const gradient = this.gradientAlongMoves();
      if (gradient <= 0 && (trial === 0 || gradient > start / 2)) break;
      if (gradient > 0) [high, atHigh] = [at, gradient];
      else [low, atLow] = [at, gradient];
      next = low + (high - low) * clamp(atLow / (atLow - atHigh), 0.2, 0.95);
    }
    return false;
  }

  private gradientAlongMoves(): number {
    let sum = 0;
    for (let k = 1; k < this.moves.length; k++) sum += this.moves[k] * this.residuals[k];
    return sum;
  }
}
