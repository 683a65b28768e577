import { clamp, largestMagnitude, mean, median } from '../signal/samples.js';
import type { Goal } from './goal.js';
import type { CircuitResponse } from './identification/circuit-fit.js';
import { CurrentZero, isLopsided } from './identification/dc-level.js';
import type { LoopModel } from './identification/loop-model.js';
import { chordOf, type Trace } from './identification/trace.js';

interface DcEvidence {
  /** With all its harmonics, and the raw mean of the field. */
  trace: Trace;
  settledForS: number;
  stiffening: number;
}

export interface DcState {
  /** The mean field less the bias that is wanted. */
  errorAPerM: number;
  /** The DC flux that this error stands for, or zero where it cannot be told from noise. */
  fluxT: number;
  /** How much longer the drive must play before its DC has had its whole effect. */
  unsettledS: number;
}

/** Below the knee most of a midline's slope is hysteresis, which DC flux does not feel. About this share remains. */
export const DC_SLOPE_SHARE = 0.25;
/** Only a loop whose tips have stiffened this much shows DC flux in its shape. */
export const KNEE_STIFFENING = 2.5;
export const URGENT_SHARE = 0.8;
const TIME_CONSTANTS = 3;
const LONGEST_WAIT_S = 20;
const MOST_WAITED_PERIODS = 1200;
/** An amplifier's offset is millivolts. More than this share of the drive means that DC does not get through. */
const MOST_OFFSET_SHARE = 0.02;

/** The DC of the drive: it nulls the amplifier's offset, and sets any bias. */
export class DcControl {
  readonly zero = new CurrentZero();
  /** While the offset is being found, every estimate of it is acted on. */
  isSearching = false;
  private offsetV = 0;
  private biasTrim = 0;

  /** `driveLimitV` is zero for an amplifier that must get no DC. */
  constructor(
    private readonly driveLimitV: number,
    private readonly fieldLimitAPerM: number,
  ) {}

  driveV(biasAPerM: number, circuit: CircuitResponse): number {
    return this.offsetV + circuit.voltsPerField * biasAPerM * (1 + this.biasTrim);
  }

  /** The field that the amplifier's offset drives whenever the output is at rest. */
  restFieldAPerM(circuit: CircuitResponse): number {
    return Math.abs(this.offsetV / circuit.voltsPerField);
  }

  /** Call once for each measurement. */
  judge(
    { trace, settledForS, stiffening }: DcEvidence,
    goal: Goal,
    loop: LoopModel,
    circuit: CircuitResponse,
  ): DcState {
    const expected = loop.fieldAlong(trace);
    const slopes = loop.midlineSlopesAlong(trace);
    const isStiff = stiffening > KNEE_STIFFENING;
    const isOffCentre = goal.isSymmetric && isLopsided(trace);
    // An offset that is carrying one tip toward the current limit cannot be left to settle.
    const isUrgent =
      isOffCentre && largestMagnitude(trace.hAPerM) > URGENT_SHARE * this.fieldLimitAPerM;
    if (goal.isSymmetric && !isOffCentre && isStiff) this.zero.learn(trace, expected, slopes);
    else if (isOffCentre && (this.isSearching || isUrgent)) this.zero.learnFromLopsided(trace);
    const errorAPerM = mean(trace.hAPerM) - this.zero.aPerM - goal.biasAPerM;
    const slope = Math.max(
      isStiff ? mean(slopes) - (1 - DC_SLOPE_SHARE) * median(slopes) : 0,
      DC_SLOPE_SHARE * chordOf(trace),
      1e-9,
    );
    const isClear =
      goal.biasAPerM !== 0 ||
      Math.abs(errorAPerM) > (this.isSearching ? 0.5 : 2) * this.zero.uncertaintyAPerM;
    return {
      errorAPerM,
      fluxT: isClear ? errorAPerM / slope : 0,
      unsettledS: isUrgent
        ? 0
        : Math.max(0, settlingS(slope, trace.frequencyHz, circuit) - settledForS),
    };
  }

  /** Correct the drive, unless the error may still pass by itself. Returns the change of the mean field. */
  trim(
    { errorAPerM, fluxT, unsettledS }: DcState,
    biasAPerM: number,
    circuit: CircuitResponse,
  ): number {
    if (fluxT === 0 || unsettledS > 0) return 0;
    const beforeV = this.driveV(biasAPerM, circuit);
    if (biasAPerM === 0) {
      const mostV = MOST_OFFSET_SHARE * this.driveLimitV;
      this.offsetV = clamp(this.offsetV - circuit.voltsPerField * errorAPerM, -mostV, mostV);
    } else {
      this.biasTrim = clamp(this.biasTrim - errorAPerM / biasAPerM, -0.7, 1);
    }
    return (this.driveV(biasAPerM, circuit) - beforeV) / circuit.voltsPerField || 0;
  }
}

/** DC flux settles with L/R, where the inductance goes as the inverse of `slope`, in A/m per T. */
export function settlingS(slope: number, frequencyHz: number, circuit: CircuitResponse): number {
  const timeConstantS = Math.abs(circuit.voltsPerRate / circuit.voltsPerField) / slope;
  return Math.min(
    TIME_CONSTANTS * timeConstantS,
    LONGEST_WAIT_S,
    MOST_WAITED_PERIODS / frequencyHz,
  );
}
