import type { VNode } from 'preact';
import { Notes } from '../controls/notes.js';
import { numberText, uncertainText } from '../controls/numbers.js';
import { Facts, Readout } from '../controls/panel.js';
import { type Point, verdictOf } from './verdict.js';

export function PointFacts({ point }: { point: Point }): VNode {
  const verdict = verdictOf(point);
  const [loss, uncertainty, unit] =
    point.lossWPerKg === undefined
      ? [point.lossWPerM3, point.lossUncertaintyWPerM3, 'W/m³']
      : [point.lossWPerKg, point.lossUncertaintyWPerKg, 'W/kg'];
  const given = (
    value: number | undefined,
    inUnit = '',
    size?: number,
    digits = 4,
  ): string | false =>
    value !== undefined &&
    `${size === undefined ? numberText(value, digits) : uncertainText(value, size)} ${inUnit}`;
  const { grade, conformity } = point;
  return (
    <>
      {loss !== undefined && (
        <Readout
          label={uncertainty ? 'Loss, with its 95 % uncertainty' : 'Loss'}
          value={uncertainText(loss, uncertainty)}
          unit={unit}
        />
      )}
      <Facts
        rows={[
          ['Verdict', verdict && `${verdict.sign} ${verdict.text}`],
          ['Clockwise', given(point.lossClockwiseWPerKg, 'W/kg')],
          ['Counter-clockwise', given(point.lossCounterClockwiseWPerKg, 'W/kg')],
          ['Peak B', given(point.bPeakT, 'T', point.bPeakUncertaintyT)],
          ['Peak H', given(point.hPeakAPerM, 'A/m', point.hPeakUncertaintyAPerM)],
          ['B lags H by', given(point.lagDeg, '°', undefined, 3)],
          ['Relative permeability', given(point.relativePermeability)],
          ['Coercivity', given(point.coercivityAPerM, 'A/m')],
          ['Remanence', given(point.remanenceT, 'T')],
          ['Apparent power', given(point.apparentPowerVaPerKg, 'VA/kg')],
          ['Form factor', given(point.formFactor, '', undefined, 5)],
          ['THD', given(point.thdPercent, '%', undefined, 2)],
          ['Temperature', given(point.temperatureC, '°C')],
          [
            'Grade',
            grade &&
              `${grade.passes ? 'passes' : 'fails'}${grade.isMarginal ? ', marginally' : ''}`,
          ],
          [
            'Method',
            conformity &&
              `${conformity.method}: ${conformity.conforms ? 'no breach found' : 'not met'}`,
          ],
        ]}
      />
      <Notes tone="warn" lines={point.warnings} />
    </>
  );
}
