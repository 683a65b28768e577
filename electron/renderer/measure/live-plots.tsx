import type { VNode } from 'preact';
import type { BenchSnapshot, FinishedPoint } from '../../../server/messages.js';
import { Plot } from '../plot/plot.js';
import { live } from '../state/bench.js';
import { fixtureOf } from '../state/draft.js';
import { useStore } from '../state/store.js';
import { errorFigure, spectrumFigure, waveformFigure } from './control-figures.js';
import { locusFigure, loopFigure } from './shape-figures.js';

interface LivePlotsProps {
  snapshot: BenchSnapshot;
  held?: FinishedPoint;
}

export function LivePlots({ snapshot, held }: LivePlotsProps): VNode {
  const frame = useStore(live);
  const scene = { snapshot, frame, held };
  const controlled = snapshot.grid.at(0)?.quantity ?? 'B';
  const isTwoAxis = fixtureOf(snapshot.test) === 'rotational';
  return (
    <div class="live-plots">
      {isTwoAxis ? (
        <>
          <Plot figure={locusFigure(scene, 'bT')} />
          <Plot figure={locusFigure(scene, 'hAPerM')} />
        </>
      ) : (
        <Plot class="tall" figure={loopFigure(scene)} />
      )}
      <Plot figure={waveformFigure(frame, controlled === 'J' ? 'J' : 'B', controlled !== 'H')} />
      <Plot figure={waveformFigure(frame, 'H', controlled === 'H')} />
      <Plot figure={spectrumFigure(frame)} />
      <Plot figure={errorFigure(frame)} />
    </div>
  );
}
