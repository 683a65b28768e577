import type { VNode } from 'preact';
import type { Draft, DraftCheck } from '../../../server/messages.js';
import { capitalised } from '../../../src/text.js';
import { Notes } from '../controls/notes.js';
import { numberText } from '../controls/numbers.js';
import { Panel, Readout } from '../controls/panel.js';
import { SpecimenSketch } from '../drawings/specimen.js';
import { usePlace } from '../forms/form-context.js';
import { valueAt } from '../forms/paths.js';
import { Fields } from '../forms/schema-fields.js';
import { branchFor, type Schema, schemaOfKey } from '../forms/schema.js';
import { fixtureOf } from '../state/draft.js';
import type { Answer } from '../state/use-reply.js';

export interface SectionProps {
  test: Draft;
  schema: Schema;
  check: Answer<DraftCheck>;
}

const FOLDED = ['notes', 'accuracy', 'resistivityOhmM'];

export function SpecimenPanel({ test, schema, check }: SectionProps): VNode {
  const fixture = fixtureOf(test);
  const keys = Object.keys(branchFor(schema, test.specimen).properties ?? {});
  const plain = keys.filter((key) => !FOLDED.includes(key) && key !== 'thicknessMm');
  const first = plain.toSpliced(plain.indexOf('densityKgPerM3'), 0, 'thicknessMm');
  const fixtureError = usePlace(['specimen', 'fixture']).error;
  const geometry = check.result?.geometry;
  const scaled = (value: number | undefined, factor: number): string =>
    numberText(value === undefined ? undefined : value * factor);
  const derived = (
    <div aria-busy={check.isPending}>
      <div class="readouts">
        <Readout label="Area" value={scaled(geometry?.areaM2, 1e6)} unit="mm²" />
        {fixture !== 'rotational' && (
          <>
            <Readout label="Path" value={scaled(geometry?.pathLengthM, 1e3)} unit="mm" />
            <Readout label="Active mass" value={scaled(geometry?.activeMassKg, 1e3)} unit="g" />
          </>
        )}
      </div>
      <p class="hint">{capitalised(geometry?.convention ?? 'found once the fields are sound')}</p>
    </div>
  );
  return (
    <Panel title="Specimen" footer={derived}>
      <Notes tone="bad" lines={[fixtureError && `Fixture: ${fixtureError}`]} />
      <SpecimenSketch
        fixture={fixture}
        specimen={test.specimen}
        isThreePhase={valueAt(test, ['rig', 'channels', 'driveU']) !== undefined}
      />
      <Fields schema={schema} path={['specimen']} first={first} without={['bCoil']}>
        {keys.includes('bCoil') && (
          <>
            <h3>B coils</h3>
            <Fields
              schema={schemaOfKey(schema, test.specimen, 'bCoil')}
              path={['specimen', 'bCoil']}
            />
          </>
        )}
      </Fields>
    </Panel>
  );
}
