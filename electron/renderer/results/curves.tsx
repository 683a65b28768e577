import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { AnalysedInput } from '../../../server/messages.js';
import { Empty } from '../controls/notes.js';
import { Plot } from '../plot/plot.js';
import {
  type Across,
  lagFigure,
  lossFigure,
  magnetisationFigure,
  permeabilityFigure,
} from './curve-figures.js';
import { frequencyText, levelText, type Row, rowsOf } from './rows.js';
import { allLociFigure, loopsFigure } from './shape-figures.js';

const EVERY = 'all';

export function Curves({ inputs }: { inputs: AnalysedInput[] }): VNode {
  const rows = useMemo(() => rowsOf(inputs).filter(({ point }) => !point.skipped), [inputs]);
  const [across, setAcross] = useState<Across>('peak');
  const [log, setLog] = useState(false);
  const [picked, setPicked] = useState<string>();

  const shaped = rows.filter(({ loop, loci }) => loop ?? loci);
  const namings = [({ point }: Row) => frequencyText(point), ({ point }: Row) => levelText(point)];
  const families = [...new Set(namings.flatMap((naming) => shaped.map(naming)))];
  const family =
    [EVERY, ...families].find((each) => each === picked) ?? firstFamily(inputs, families);
  const shown = shaped.filter(
    (row) => family === EVERY || namings.some((of) => of(row) === family),
  );
  const familyChoice = shaped.length > 1 && (
    <select
      aria-label="Points shown"
      value={family}
      onChange={(e) => setPicked(e.currentTarget.value)}
    >
      {[EVERY, ...families].map((each) => (
        <option key={each}>{each}</option>
      ))}
    </select>
  );
  const lossChoices = (
    <>
      <select
        aria-label="Loss against"
        value={across}
        onChange={(e) => setAcross(e.currentTarget.value as Across)}
      >
        <option value="peak">against peak B</option>
        <option value="frequency">against frequency</option>
        {rows.some(({ point }) => point.angleDeg) && (
          <option value="direction">against direction</option>
        )}
      </select>
      <button class="tool" aria-pressed={log} onClick={() => setLog(!log)}>
        Log
      </button>
    </>
  );

  const hasLoci = shaped.some(({ loci }) => loci);
  const plots = [
    { figure: allLociFigure(shown, 'bT'), tools: familyChoice, isKept: hasLoci },
    { figure: allLociFigure(shown, 'hAPerM') },
    { figure: loopsFigure(shown), tools: !hasLoci && familyChoice },
    { figure: lossFigure(rows, across, log), tools: lossChoices, isKept: across !== 'peak' },
    { figure: lagFigure(rows) },
    { figure: permeabilityFigure(rows, inputs) },
    { figure: magnetisationFigure(hasLoci ? [] : inputs) },
  ].filter(({ figure, isKept }) => figure.series.length > 0 || isKept);
  if (plots.length === 0) return <Empty title="Nothing to plot" />;
  return (
    <div class="plots" data-count={plots.length}>
      {plots.map(({ figure, tools }) => (
        <Plot key={figure.title} figure={figure}>
          {tools}
        </Plot>
      ))}
    </div>
  );
}

/** One frequency, unless that would hide a whole input. */
function firstFamily(inputs: AnalysedInput[], [first]: string[]): string {
  const isHidden = ({ results }: AnalysedInput): boolean => {
    const shaped = results.filter(({ loop, loci }) => loop ?? loci);
    return shaped.length > 0 && shaped.every(({ point }) => frequencyText(point) !== first);
  };
  return inputs.some(isHidden) ? EVERY : first;
}
