import type { Card } from '../cards/card.js';
import { describeError, describeRange } from '../models/loss/points.js';
import { present, type Report, section } from './report.js';
import { curveSection } from './sections/card/curve.js';
import { hysteresisSection } from './sections/card/hysteresis.js';
import { laminationSection } from './sections/card/lamination.js';
import { rotationalSection } from './sections/card/rotational.js';
import { materialFacts, sourcesTable, warningsFact, warningsSection } from './sections/common.js';
import { lossModelSection } from './sections/loss-model.js';
import { separationSection } from './sections/separation.js';

export function isOfSimulatedData({ sources }: Card): boolean {
  return sources.some(({ description }) => description.includes('simulated'));
}

export function cardReport(card: Card): Report {
  const { name, material, sources, warnings, loss, hysteresis, lamination, rotational } = card;
  const summaryOf = (
    part: Card['loss' | 'hysteresis' | 'lamination' | 'rotational'],
  ): string | undefined => part && `${part.model}; ${describeError(part.error)}`;
  return {
    kind: 'Material card',
    title: name,
    alerts: present([
      isOfSimulatedData(card) && {
        heading: 'Simulated data',
        text: 'This card was fitted to data from a simulated bench, wholly or in part. It describes no real material.',
      },
    ]),
    verdicts: [],
    facts: [
      ...materialFacts(material),
      warningsFact(warnings),
      ['Range of the data', loss && describeRange(loss.range)],
      ['Loss model', summaryOf(loss)],
      ['Hysteresis model', summaryOf(hysteresis)],
      ['Across the sheet', summaryOf(lamination)],
      ['Rotational loss', summaryOf(rotational)],
    ],
    warnings,
    sections: [
      ...warningsSection(warnings),
      ...(loss ? [...lossModelSection(loss, true), ...separationSection(loss)] : []),
      ...curveSection(card),
      ...(hysteresis ? hysteresisSection(hysteresis) : []),
      ...(lamination ? laminationSection(lamination) : []),
      ...rotationalSection(card),
      ...section('Origin of the data', sourcesTable(sources)),
    ],
  };
}
