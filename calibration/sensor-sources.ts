import type { Rig, Sensor } from '../drivers/rig.js';
import type { Source } from '../src/analysis/uncertainty/budget.js';
import { ofRectangular, relativeOf } from '../src/analysis/uncertainty/uncertain.js';
import { type Doubt, doubtOf } from './accuracy.js';
import type { CalibrationInForce } from './in-force.js';
import type { Entry } from './record.js';
import type { Response } from './response.js';

/** One sensor's part in a point: the shares of the loss, B and H that scale with its reading. */
export interface Role {
  response: Response;
  rangeV: number;
  loss: number;
  flux: number;
  field: number;
  /** The relative change of the loss if this signal alone came one second late. For sines, ω·tan φ. */
  lossPerDelayS: number;
}

/** The gains and delays of the sensors and their inputs, as calibrated, as stated, or as is typical. */
export function sensorSources(
  rig: Rig,
  calibration: CalibrationInForce,
  roles: readonly Role[],
  frequencyHz: number,
): Source[] {
  const channels = calibration.covers(frequencyHz) ? calibration.find('channels') : undefined;
  const scaling = (name: string, { size, basis }: Doubt, scaled: readonly Role[]): Source => {
    const sum = (key: 'loss' | 'flux' | 'field'): number =>
      size * scaled.reduce((total, role) => total + role[key], 0);
    return { name, basis, loss: sum('loss'), flux: sum('flux'), field: sum('field') };
  };
  const calibrated = (size: number): Doubt => ({ size, basis: 'calibrated' });
  const driftOf = (
    key: 'gainDriftPercent' | 'shuntDriftPercent' | 'skewDriftS',
    entry: Entry,
  ): Doubt => {
    const { size, basis } = doubtOf(rig, key);
    return { size: size * calibration.stalenessOf(entry), basis };
  };
  // A calibrated shunt was read against the first winding, so that winding's divider scales it too.
  const comparedWith = roles.find(({ response }) => isWinding(response.sensor));
  const compared = roles.filter(({ response }) => calibration.find('shunt', response.sensor));

  const sources: Source[] = [];
  if (channels) {
    const { commonGain } = channels;
    sources.push(
      scaling(
        'gain common to the inputs',
        commonGain ? calibrated(relativeOf(commonGain)) : doubtOf(rig, 'inputGainPercent'),
        roles,
      ),
    );
  }
  for (const role of roles) {
    const { sensor } = role.response;
    const { signal } = sensor;
    const scatter = role.response.scatterAt(frequencyHz, role.rangeV);
    const [shunt, coil] = [calibration.find('shunt', sensor), calibration.find('h-coil', sensor)];
    sources.push(
      scaling(
        `gain of the ${signal} input`,
        channels ? calibrated(scatter.gain) : doubtOf(rig, 'inputGainPercent'),
        [role],
      ),
    );
    if (channels)
      sources.push(
        scaling(`drift of the ${signal} input`, driftOf('gainDriftPercent', channels), [role]),
      );
    if (shunt)
      sources.push(scaling('drift of the shunt', driftOf('shuntDriftPercent', shunt), [role]));
    const isConditionerKnown =
      sensor.gain === (calibration.inputOf(sensor)?.conditionerGain ?? 1) || (shunt ?? coil);
    if (!isConditionerKnown) {
      sources.push(
        scaling(`divider or preamplifier of ${signal}`, doubtOf(rig, 'conditionerPercent'), [
          role,
          ...(role === comparedWith ? compared : []),
        ]),
      );
    }
    // The limit on skew is between two inputs, and each takes half of its variance.
    const skew = channels ? driftOf('skewDriftS', channels) : doubtOf(rig, 'skewS');
    const foundS = Math.hypot(scatter.delayS, coil?.delayS.standardUncertainty ?? 0);
    sources.push(
      {
        name: `${channels ? 'drift in ' : ''}phase of the ${signal} input`,
        basis: skew.basis,
        loss: (skew.size / Math.SQRT2) * role.lossPerDelayS,
      },
      {
        name: `calibrated phase of ${signal}`,
        basis: 'calibrated',
        loss: foundS * role.lossPerDelayS,
      },
    );
    if (sensor.shuntOhm !== undefined) {
      const inductance = shunt
        ? calibrated(shunt.inductanceH.standardUncertainty)
        : doubtOf(rig, 'shuntInductanceH');
      sources.push(
        scaling(
          'shunt resistance',
          shunt ? calibrated(relativeOf(shunt.resistanceOhm)) : doubtOf(rig, 'shuntPercent'),
          [role],
        ),
        {
          name: 'shunt inductance',
          basis: inductance.basis,
          loss: (inductance.size / sensor.shuntOhm) * role.lossPerDelayS,
        },
      );
    }
    if (sensor.areaTurnsM2 !== undefined) {
      sources.push(
        scaling(
          `area-turns of ${signal}`,
          coil ? calibrated(relativeOf(coil.areaTurnsM2)) : doubtOf(rig, 'hCoilPercent'),
          [role],
        ),
      );
    }
  }
  return sources;
}

/** The mutual inductance that may be left, as a standard uncertainty. `typicalH` is a limit that suits the fixture. */
export function airFluxDoubt(rig: Rig, calibration: CalibrationInForce, typicalH: number): Doubt {
  const entry = calibration.find('air-flux');
  if (entry) return { size: entry.mutualInductanceH.standardUncertainty, basis: 'calibrated' };
  const statedH = rig.accuracy?.airFluxH;
  return {
    size: ofRectangular(statedH ?? typicalH),
    basis: statedH === undefined ? 'typical' : 'stated',
  };
}

export function isWinding({ shuntOhm, areaTurnsM2 }: Sensor): boolean {
  return shuntOhm === undefined && areaTurnsM2 === undefined;
}
