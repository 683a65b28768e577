import type { VNode } from 'preact';
import type { Replies } from '../../../server/messages.js';
import { FileButton } from '../controls/file-button.js';
import { Awaited, Notes } from '../controls/notes.js';
import { numberText } from '../controls/numbers.js';
import { Facts, Panel, Readout } from '../controls/panel.js';
import { capitalised } from '../controls/wording.js';
import { Choice, type Option, textFrom, textOf } from '../forms/field.js';
import { NumberFields, type NumberOption, numbersOf } from '../forms/number-options.js';
import { AXES, type Figure } from '../plot/figure.js';
import { Plot } from '../plot/plot.js';
import { timeScaleOf } from '../plot/time-scale.js';
import { readingOf } from '../state/selection.js';
import { useStore } from '../state/store.js';
import { upload } from '../state/transfer.js';
import { useReply } from '../state/use-reply.js';
import { files, nameOf } from '../state/workspace.js';
import type { CardProps } from './fit-and-export.js';
import { OPERATING_POINT, pointWithin, useCardForm } from './operating-point.js';
import { objectionTo, periodOf, requestFor, SHAPE_DEFAULTS, SHAPES } from './waveforms.js';

type Predicted = Replies['card.predict'];

const TEMPERATURE: NumberOption = {
  key: 'temperatureC',
  label: 'Temperature',
  unit: '°C',
  isSigned: true,
};
const FILE_FREQUENCY: NumberOption = {
  key: 'fileHz',
  label: 'Frequency',
  unit: 'Hz',
  help: 'For a file with no time column.',
};

export function Predict({ view: { path, card }, catalogue }: CardProps): VNode {
  const initial = { ...pointWithin(card, 'min'), ...SHAPE_DEFAULTS, source: 'sine' };
  const [typed, setTyped] = useCardForm('predict', path, initial);
  const source = textOf(typed.source);
  const shape = Object.hasOwn(SHAPES, source) ? SHAPES[source] : undefined;
  const options = shape ? [...OPERATING_POINT, ...shape.options, TEMPERATURE] : [FILE_FREQUENCY];
  const typedNumbers = numbersOf(options, typed);
  const objection = typedNumbers && objectionTo(source, typedNumbers);
  const numbers = objection === undefined ? typedNumbers : undefined;
  const hasMethod = source !== 'sine' && source !== 'ellipse';
  const method = hasMethod ? textFrom(textOf(typed.method)) : undefined;
  const ofFile = {
    waveformFile: source,
    reading: { ...readingOf([source]), ...(numbers?.fileHz && { frequencyHz: numbers.fileHz }) },
  };
  const request = numbers && { path, method, ...(shape ? requestFor(shape, numbers) : ofFile) };
  const answer = useReply('card.predict', request, { delayMs: 200 });
  const shapes = Object.keys(SHAPES).filter((name) => name !== 'ellipse' || card.rotational);
  const dataFiles = useStore(files).data.map((file): Option => [file.path, nameOf(file.path)]);
  const period = shape ? numbers && periodOf(shape, numbers) : answer.result?.waveform;
  const frequencyHz =
    (shape ? numbers?.frequencyHz : answer.result?.points.at(-1)?.frequencyHz) ?? 50;
  return (
    <div class="split narrow-last">
      <Plot figure={waveformFigure(period, frequencyHz, numbers?.axisRatio)} />
      <Panel title="Loss of a waveform">
        <Choice
          label="Flux"
          error={objection}
          value={source}
          options={[...shapes.map((name): Option => [name, name]), ...dataFiles]}
          onChange={(chosen) => setTyped({ ...typed, source: chosen })}
        />
        <NumberFields options={options} typed={typed} onChange={setTyped} />
        {hasMethod && (
          <Choice
            label="Method"
            value={method ?? ''}
            options={[
              ['', "the model's own"],
              ...catalogue.waveformMethods.map(({ name }): Option => [name, name]),
            ]}
            onChange={(chosen) => setTyped({ ...typed, method: chosen })}
          />
        )}
        <div class="row end">
          <FileButton
            label="B(t) from a file…"
            onPick={async ([file]) => setTyped({ ...typed, source: await upload(file) })}
          />
        </div>
        <h3>Prediction</h3>
        <Awaited answer={answer}>{({ points }) => <Prediction point={points[0]} />}</Awaited>
      </Panel>
    </div>
  );
}

function Prediction({ point }: { point: Predicted['points'][number] }): VNode {
  const { lossWPerKg, lossWPerM3, energyJPerM3, extrapolated, minorLoops, warnings } = point;
  const [loss, parts = {}, unit] =
    lossWPerKg === undefined
      ? [lossWPerM3, point.partsWPerM3, 'W/m³']
      : [lossWPerKg, point.partsWPerKg, 'W/kg'];
  return (
    <>
      <Readout
        label={extrapolated ? 'Loss, outside the data' : 'Loss'}
        value={numberText(loss)}
        unit={unit}
        tone={extrapolated ? 'warn' : undefined}
      />
      <Facts
        rows={[
          ...Object.entries(parts).map(([name, part]): [string, string] => [
            capitalised(name),
            `${numberText(part)} ${unit}`,
          ]),
          ['One cycle', energyJPerM3 !== undefined && `${numberText(energyJPerM3)} J/m³`],
          ['Minor loops', minorLoops !== undefined && String(minorLoops)],
        ]}
      />
      <Notes tone="warn" lines={warnings} />
    </>
  );
}

function waveformFigure(
  period: Predicted['waveform'],
  frequencyHz: number,
  axisRatio?: number,
): Figure {
  const { timeS = [], bT = [] } = period ?? {};
  const scale = timeScaleOf(frequencyHz);
  const x = timeS.map((time) => (time - timeS[0]) * frequencyHz * scale.period);
  const quarterLater = (i: number): number => bT[(i + (3 * bT.length) / 4) % bT.length];
  return {
    title: 'Flux waveform',
    x: scale.axis,
    y: AXES.b,
    series: [
      { name: axisRatio ? 'Major axis' : 'B', x, y: bT, colour: 0 },
      ...(axisRatio
        ? [{ name: 'Minor axis', x, y: bT.map((_, i) => axisRatio * quarterLater(i)), colour: 1 }]
        : []),
    ],
  };
}
