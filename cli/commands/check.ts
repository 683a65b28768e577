import type { Command } from 'commander';
import { readCard } from '../../protocols/cards/card-file.js';
import {
  describeRefusals,
  type Forecast,
  type PointForecast,
} from '../../protocols/plan/forecast.js';
import { describeStep, type Step } from '../../protocols/plan/plan.js';
import { describePoint } from '../../protocols/plan/points.js';
import { checkTest } from '../../protocols/run.js';
import { readTestFile } from '../../protocols/test-file/read.js';
import { InputError } from '../../src/errors.js';
import type { SpecimenGeometry } from '../../src/specimen/geometry.js';
import { geometryOf } from '../../src/specimen/specimen.js';
import { rounded } from '../../src/text.js';
import { formatDuration } from '../run/display.js';
import { formatTable } from '../table.js';
import type { Terminal } from '../terminal.js';

interface Flags {
  card?: string;
  offline?: boolean;
  json?: boolean;
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<TEST>', 'a test file')
    .option('--card <CARD>', 'a card of a like material, whose curve predicts the current')
    .option('--offline', 'do not open the instrument')
    .option('--json', 'print one JSON document')
    .action((path: string, flags: Flags) => check(path, flags, terminal));
}

async function check(
  path: string,
  { card, offline, json }: Flags,
  terminal: Terminal,
): Promise<void> {
  const file = await readTestFile(path);
  const { limits } = file.test.rig;
  const geometry = geometryOf(file.test.specimen);
  const forecast = await checkTest(file, {
    offline,
    fieldAt: card === undefined ? undefined : await curveOfCard(card),
  });
  if (json) {
    const points = forecast.points.map(({ point, refusal, ...needs }) => ({
      frequencyHz: point.frequencyHz,
      description: describePoint(point),
      ...needs,
      refusal: refusal?.message,
    }));
    terminal.json({
      geometry,
      steps: forecast.steps.map(describeStep),
      points,
      durationS: forecast.durationS,
    });
  } else {
    terminal.result(
      [
        describeGeometry(geometry),
        `Limits: ${limits.currentA} A and ${limits.driveV} V of drive, peak.`,
        '',
        formatPlan(forecast),
        '',
      ].join('\n'),
    );
    terminal.result(
      `Volts and amperes are peak values and lower bounds.${noteOnUnknowns(forecast)}`,
    );
    terminal.result(
      `About ${formatDuration(forecast.durationS)}, plus the instrument's own delays.`,
    );
  }
  for (const { point, currentA = 0, driveV = 0, refusal } of forecast.points) {
    if (refusal === undefined && (currentA > limits.currentA || driveV > limits.driveV)) {
      terminal.warn(
        `${describePoint(point)} will probably be skipped: it passes the limit of ${currentA > limits.currentA ? 'current' : 'drive'}.`,
      );
    }
  }
  const refusals = describeRefusals(forecast);
  if (refusals !== undefined) throw new InputError(refusals);
}

function noteOnUnknowns({ points }: Forecast): string {
  if (points.some(({ point }) => point.rotation)) {
    const hint = points.some(({ hCoilInputV }) => hCoilInputV === undefined)
      ? " --card predicts the H coils' signal."
      : '';
    return ` The currents depend on the yokes and their gaps, which the run's probe finds.${hint}`;
  }
  return points.some(({ currentA }) => currentA === undefined)
    ? ' The current depends on the material; --card predicts it.'
    : '';
}

function describeGeometry({
  convention,
  pathLengthM,
  areaM2,
  activeMassKg,
  primaryTurns,
  secondaryTurns,
  senses,
}: SpecimenGeometry): string {
  if (pathLengthM === undefined || primaryTurns === undefined)
    return `Specimen: ${convention}.\nEach B coil has ${secondaryTurns} turns around ${rounded(1e6 * areaM2)} mm².`;
  const mass = activeMassKg === undefined ? '' : `, active mass ${rounded(1000 * activeMassKg)} g`;
  return `Specimen: ${convention}.\nPath ${rounded(1000 * pathLengthM, 5)} mm, area ${rounded(1e6 * areaM2)} mm²${mass}, ${primaryTurns} and ${secondaryTurns} turns; the secondary gives ${senses}.`;
}

function formatPlan({ steps, points }: Forecast): string {
  const byPoint = new Map(points.map((forecast) => [forecast.point, forecast]));
  const rows: (Partial<PointForecast> & { text: string })[] = [
    ...steps.map((step: Step) => ({
      text: describeStep(step),
      ...(step.kind === 'measure' ? byPoint.get(step.point) : {}),
    })),
    ...points
      .filter(({ refusal }) => refusal)
      .map((forecast) => ({ text: `REFUSED ${describePoint(forecast.point)}`, ...forecast })),
  ];
  return formatTable<(typeof rows)[number]>(
    [
      { heading: 'Step', value: (row) => row.text },
      { heading: 'Secondary', unit: 'V', value: (row) => row.secondaryV, digits: 3 },
      { heading: 'H input', unit: 'V', value: (row) => row.hCoilInputV, digits: 3 },
      { heading: 'Primary', unit: 'V', value: (row) => row.primaryV, digits: 3 },
      { heading: 'Current', unit: 'A', value: (row) => row.currentA, digits: 3 },
      { heading: 'Drive', unit: 'V', value: (row) => row.driveV, digits: 3 },
      { heading: 'Reason', value: (row) => row.refusal?.message.split(':')[0] },
    ],
    rows,
  );
}

/** H against B from a card, as far as its curve was measured. */
async function curveOfCard(path: string): Promise<(bPeakT: number) => number | undefined> {
  const { curve } = await readCard(path);
  if (curve === undefined)
    throw new InputError(
      `${path} holds no magnetisation curve. Fit it from a run, or with a curve file.`,
    );
  const points = curve.points.filter(({ origin }) => origin !== 'extrapolated');
  return (bPeakT) => {
    // A run's top point lies within its tolerance of the round figure that is asked for again.
    const above = points.findIndex(({ bT }) => 1.005 * bT >= bPeakT);
    if (above < 1) return undefined;
    const [low, high] = [points[above - 1], points[above]];
    return low.hAPerM + ((high.hAPerM - low.hAPerM) * (bPeakT - low.bT)) / (high.bT - low.bT);
  };
}
