import type { VNode } from 'preact';
import type { CardView, Catalogue } from '../../../server/messages.js';
import { Awaited, Empty, Notes } from '../controls/notes.js';
import { Tabs } from '../controls/tabs.js';
import { Report } from '../results/report.js';
import { useStore } from '../state/store.js';
import { useReply } from '../state/use-reply.js';
import { files } from '../state/workspace.js';
import { Depth } from './depth.js';
import { Export } from './export.js';
import { FitForm } from './fit-form.js';
import { cardPath, cardTab, fitting } from './fitting.js';
import { Models } from './models.js';
import { OtherModels } from './other-models.js';
import { Predict } from './predict.js';
import { Separation } from './separation.js';

export interface CardProps {
  view: CardView;
  catalogue: Catalogue;
}

const TABS: Record<string, (props: CardProps) => VNode> = {
  Models,
  'Curve and loops': OtherModels,
  Separation,
  Depth,
  Predict,
  Report: ({ view }) => <Report paths={[view.path]} isCard />,
  Export,
};

export function FitAndExport({ catalogue }: { catalogue: Catalogue }): VNode {
  const newest = useStore(files).cards.at(0)?.path;
  const chosen = useStore(cardPath);
  const { progress, cancel, error } = useStore(fitting);
  // An older card must not pass for the result of a fit that is under way, or has failed.
  const path = chosen ?? (progress || error !== undefined ? undefined : newest);
  return (
    <div class="with-side">
      <FitForm catalogue={catalogue} shownPath={path} />
      {path !== undefined ? (
        <OpenCard key={path} path={path} catalogue={catalogue} />
      ) : progress ? (
        <Empty title="Fitting">
          <progress value={progress.share} />
          <p role="status">{progress.message}</p>
          <button onClick={cancel}>Cancel</button>
        </Empty>
      ) : (
        <Empty title={error === undefined ? 'No card yet' : 'The fit failed'}>
          <Notes tone="bad" lines={[error]} />
          {error === undefined && (
            <p>A card holds a material's models, ready for a field solver.</p>
          )}
        </Empty>
      )}
    </div>
  );
}

function OpenCard({ path, catalogue }: { path: string; catalogue: Catalogue }): VNode {
  const answer = useReply('card.open', { path });
  const tab = useStore(cardTab);
  const Tab = TABS[tab];
  return (
    <div class="column">
      <div class="row">
        <Tabs label="Card" names={Object.keys(TABS)} current={tab} onChange={cardTab.set} />
        <strong class="grow clipped">{answer.result?.card.name}</strong>
        {tab !== 'Export' && (
          <button class="primary" onClick={() => cardTab.set('Export')}>
            Export to a solver
          </button>
        )}
      </div>
      <Awaited answer={answer}>{(view) => <Tab view={view} catalogue={catalogue} />}</Awaited>
    </div>
  );
}
