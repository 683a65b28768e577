import type { VNode } from 'preact';
import type { Replies } from '../../../server/messages.js';
import { Awaited, Empty, Notes } from '../controls/notes.js';
import { numberText } from '../controls/numbers.js';
import { Facts, Panel } from '../controls/panel.js';
import { NumberFields, numbersOf } from '../forms/number-options.js';
import { AXES, type Figure } from '../plot/figure.js';
import { Plot } from '../plot/plot.js';
import { useReply } from '../state/use-reply.js';
import type { CardProps } from './fit-and-export.js';
import { PROPERTIES } from './fitting.js';
import { OPERATING_POINT, pointWithin, useCardForm } from './operating-point.js';

type Profile = Replies['card.profile'];

const DEPTH = { label: 'Depth from the surface', unit: 'mm', include: [0] };

export function Depth({ view: { path, card } }: CardProps): VNode {
  const [typed, setTyped] = useCardForm('depth', path, pointWithin(card, 'max'));
  const point = numbersOf(OPERATING_POINT, typed);
  const properties = numbersOf(PROPERTIES, typed);
  const { thicknessM, conductivitySPerM } = { ...card.material, ...properties };
  const isKnown = card.lamination !== undefined || Boolean(thicknessM && conductivitySPerM);
  const answer = useReply(
    'card.profile',
    isKnown && point && properties
      ? { path, frequencyHz: point.frequencyHz, bPeakT: point.bPeakT, properties }
      : undefined,
    { delayMs: 400 },
  );
  const { result } = answer;
  const isLossAlone = card.lamination?.isCurveAssumed === true;
  return (
    <div class="split narrow-last">
      {isKnown ? (
        <Awaited answer={answer}>
          {(profile) =>
            isLossAlone ? (
              <Notes
                tone="warn"
                lines={['The data held no H, so the model gives the loss and no profile.']}
              />
            ) : (
              <div class="plots" data-count={3}>
                {figuresOf(profile).map((figure) => (
                  <Plot key={figure.title} figure={figure} />
                ))}
              </div>
            )
          }
        </Awaited>
      ) : (
        <Empty
          title={`Give the sheet's ${thicknessM ? 'conductivity' : 'thickness and conductivity'}`}
        >
          <p>
            The eddy currents depend on it, and the card does not have it. A steel has about 2e6
            S/m.
          </p>
        </Empty>
      )}
      <Panel title="Through the sheet">
        <NumberFields
          options={[...OPERATING_POINT, ...PROPERTIES]}
          typed={typed}
          defaults={card.material}
          onChange={setTyped}
        />
        {result && (
          <div aria-busy={answer.isPending}>
            <h3>Solved for a sine</h3>
            <Facts
              rows={[
                [
                  'Loss',
                  result.lossWPerKg === undefined
                    ? `${numberText(result.lossWPerM3)} W/m³`
                    : `${numberText(result.lossWPerKg)} W/kg`,
                ],
                ['B at the surface', !isLossAlone && `${numberText(result.surfaceBPeakT)} T`],
                ['B at the centre', !isLossAlone && `${numberText(result.centreBPeakT)} T`],
                [
                  'Numerical error',
                  result.numerics && `${numberText(result.numerics.errorPercent, 2)} %`,
                ],
              ]}
            />
            <Notes tone="warn" lines={result.warnings} />
          </div>
        )}
      </Panel>
    </div>
  );
}

function figuresOf({ profile, loop }: Profile): Figure[] {
  const x = profile.depthMm;
  const losses = {
    Hysteresis: profile.hysteresisWPerM3,
    Eddy: profile.eddyWPerM3,
    Excess: profile.excessWPerM3,
  };
  return [
    {
      title: 'Loop of the whole sheet',
      x: { ...AXES.h, label: 'H at the surface' },
      y: { ...AXES.b, label: 'Mean B' },
      series: [{ name: 'Model', x: loop.hAPerM, y: loop.bT, colour: 0, mark: 'loop' }],
    },
    {
      title: 'Flux against depth',
      x: DEPTH,
      y: AXES.bPeak,
      series: [
        { name: 'Mean of each layer', x, y: profile.bPeakT, colour: 0, mark: 'line-and-dots' },
      ],
    },
    {
      title: 'Loss against depth',
      x: DEPTH,
      y: { label: 'Loss', unit: 'kW/m³', include: [0] },
      series: Object.entries(losses).map(([name, perM3], colour) => ({
        name,
        x,
        y: perM3.map((loss) => loss / 1000),
        colour,
        mark: 'line-and-dots',
      })),
    },
  ];
}
