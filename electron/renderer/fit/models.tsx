import type { VNode } from 'preact';
import { Empty, Notes } from '../controls/notes.js';
import { numberText, settingText, unitText } from '../controls/numbers.js';
import { Facts, Panel, Readout } from '../controls/panel.js';
import { Table } from '../controls/table.js';
import { AXES } from '../plot/figure.js';
import { Plot } from '../plot/plot.js';
import { byCondition } from '../points/by-condition.js';
import type { CardProps } from './fit-and-export.js';
import { ModelAndData } from './model-and-data.js';
import { Parameters } from './parameters.js';

export function Models({ view: { path, card, residuals } }: CardProps): VNode {
  const { loss, warnings, sources } = card;
  if (!loss) {
    return (
      <Empty title="The card has no loss model">
        <Notes tone="warn" lines={warnings} />
      </Empty>
    );
  }
  const { model, error, validation, range, ranking = [] } = loss;
  const between = ({ min, max }: { min: number; max: number }, unit: string): string =>
    `${settingText(min, 3)} to ${settingText(max, 3)} ${unit}`;
  const ranked = ranking.filter(({ rmsPercent }) => rmsPercent !== undefined);
  return (
    <div class="split">
      <div class="column">
        <ModelAndData
          path={path}
          title="Model and data"
          unit={unitText(loss.lossUnit)}
          points={loss.points}
        />
        <Plot
          figure={{
            title: 'Residuals',
            x: AXES.bPeak,
            y: { label: 'Model over data', unit: '%', include: [0] },
            series: byCondition(residuals, ({ errorPercent }) => errorPercent, 'line-and-dots'),
          }}
        />
      </div>
      <Panel title={`Loss model: ${model}`}>
        <div class="readouts">
          <Readout label="Error, rms" value={numberText(error.rmsPercent, 2)} unit="%" />
          <Readout label="Worst" value={numberText(error.maxPercent, 2)} unit="%" />
          <Readout
            label="On data left out"
            value={numberText(validation?.scorePercent, 2)}
            unit="%"
          />
          <Readout label="Points" value={String(loss.points.length)} />
        </div>
        <Facts
          rows={[
            ['Valid for', `${between(range.frequencyHz, 'Hz')}, ${between(range.bPeakT, 'T')}`],
            ['Temperature', range.temperatureC && between(range.temperatureC, '°C')],
          ]}
        />
        {ranked.length > 0 && (
          <>
            <h3>
              Ranked by rms error on{' '}
              {ranked[0].validation ? 'data left out of the fit' : 'the fitted data'}
            </h3>
            <Table
              label="Ranking"
              rows={ranked}
              chosen={ranked.find((rank) => rank.model === model)}
              columns={[
                {
                  heading: 'Model',
                  value: (rank) => `${rank.model}${rank.isEligible ? '' : ' *'}`,
                },
                {
                  heading: 'Score',
                  unit: '%',
                  value: (rank) => rank.validation?.scorePercent,
                  digits: 3,
                },
                {
                  heading: 'Inside',
                  unit: '%',
                  value: (rank) => rank.validation?.insidePercent,
                  digits: 3,
                },
                {
                  heading: 'Edges',
                  unit: '%',
                  value: (rank) => rank.validation?.edgesPercent,
                  digits: 3,
                },
                { heading: 'Fitted', unit: '%', value: (rank) => rank.rmsPercent, digits: 3 },
              ]}
            />
            {ranked.some(({ isEligible }) => !isEligible) && (
              <p class="hint">* Chosen only if you name it.</p>
            )}
          </>
        )}
        <Notes tone="warn" lines={warnings} />
        <Parameters section={loss} />
        <h3>Fitted to</h3>
        <Notes lines={sources.map(({ file, description }) => `${file}: ${description}`)} />
      </Panel>
    </div>
  );
}
