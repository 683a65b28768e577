import { shifted } from '../../signal/samples.js';
import type { Goal } from '../goal.js';
import type { Observation } from '../observation.js';
import { fitLoop } from './loop-fit.js';
import { LoopHistory } from './loop-history.js';
import type { LoopModel } from './loop-model.js';
import { Reach } from './reach.js';
import { type Trace, traceOf } from './trace.js';

interface Family {
  biasAPerM: number;
  history: LoopHistory;
  reach: Reach;
}

/** All that has been seen of the specimen. Loops that carry DC flux meet the knee elsewhere, so they are kept apart. */
export class SpecimenKnowledge {
  private readonly centred: Family;
  private offCentre: Family | undefined;

  constructor(private readonly limitAPerM: number) {
    this.centred = this.newFamily(0);
  }

  learnProbe(observation: Observation): void {
    const loop = traceOf(observation, true);
    this.centred.history.add(loop);
    if (this.centred.reach.knownT === 0) this.centred.reach.add(loop);
  }

  /** Returns the loop that models learn from: under a symmetric goal, only the odd harmonics. */
  learn(observation: Observation, trace: Trace, zeroAPerM: number, goal: Goal): Trace {
    const zeroed = { ...trace, hAPerM: shifted(trace.hAPerM, -zeroAPerM) };
    const loop = goal.isSymmetric ? traceOf(observation, true) : zeroed;
    this.historyFor(goal).add(loop);
    this.reachAt(goal.biasAPerM).add(zeroed);
    return loop;
  }

  reachAt(biasAPerM: number): Reach {
    return (biasAPerM === 0 ? this.centred : this.offCentreAt(biasAPerM)).reach;
  }

  /** A model for the step from one loop, or from rest, to an amplitude. */
  modelFor(
    goal: Goal,
    from: Trace | undefined,
    amplitudeT: number,
    frequencyHz: number,
  ): LoopModel {
    const history = from === undefined ? this.centred.history : this.historyFor(goal);
    const reserve = goal.biasAPerM === 0 ? this.centred.history : undefined;
    return fitLoop(history.evidenceFor(from, amplitudeT, frequencyHz, reserve), amplitudeT);
  }

  private historyFor({ isSymmetric, biasAPerM }: Goal): LoopHistory {
    return (isSymmetric ? this.centred : this.offCentreAt(biasAPerM)).history;
  }

  private offCentreAt(biasAPerM: number): Family {
    if (this.offCentre?.biasAPerM !== biasAPerM) this.offCentre = this.newFamily(biasAPerM);
    return this.offCentre;
  }

  private newFamily(biasAPerM: number): Family {
    return { biasAPerM, history: new LoopHistory(), reach: new Reach(this.limitAPerM) };
  }
}
