import type { VNode } from 'preact';
import { FileButton } from '../controls/file-button.js';
import { Awaited } from '../controls/notes.js';
import { Panel } from '../controls/panel.js';
import { Choice, type Option, textFrom, textOf } from '../forms/field.js';
import { NumberFields, type NumberOption, numbersOf } from '../forms/number-options.js';
import { Plot } from '../plot/plot.js';
import { readingOf } from '../state/selection.js';
import { useStore } from '../state/store.js';
import { upload } from '../state/transfer.js';
import { useReply } from '../state/use-reply.js';
import { files, nameOf } from '../state/workspace.js';
import type { CardProps } from './fit-and-export.js';
import { OPERATING_POINT, pointWithin, useCardForm } from './operating-point.js';
import { loopFigure, Prediction, waveformFigure } from './prediction.js';
import { objectionTo, periodOf, requestFor, SHAPE_DEFAULTS, SHAPES } from './waveforms.js';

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
  const canLoop = card.hysteresis !== undefined && source !== 'ellipse';
  const model =
    canLoop && (typed.model !== 'loss' || !card.loss) ? ('hysteresis' as const) : ('loss' as const);
  const hasMethod = model === 'loss' && source !== 'sine' && source !== 'ellipse';
  const method = hasMethod ? textFrom(textOf(typed.method)) : undefined;
  const ofFile = {
    waveformFile: source,
    reading: { ...readingOf([source]), ...(numbers?.fileHz && { frequencyHz: numbers.fileHz }) },
  };
  const request = numbers && {
    path,
    method,
    model,
    ...(shape ? requestFor(shape, numbers) : ofFile),
  };
  const answer = useReply('card.predict', request, { delayMs: 200 });
  const shapes = Object.keys(SHAPES).filter((name) => name !== 'ellipse' || card.rotational);
  const dataFiles = useStore(files).data.map((file): Option => [file.path, nameOf(file.path)]);
  const period = shape ? numbers && periodOf(shape, numbers) : answer.result?.waveform;
  const frequencyHz =
    (shape ? numbers?.frequencyHz : answer.result?.points.at(-1)?.frequencyHz) ?? 50;
  return (
    <div class="split narrow-last">
      <div class="plots" data-count={model === 'hysteresis' ? 2 : 1}>
        {' '}
        <Plot figure={waveformFigure(period, frequencyHz, numbers?.axisRatio)} />
        {model === 'hysteresis' && <Plot figure={loopFigure(answer.result?.loop)} />}
      </div>
      <Panel title="Loss of a waveform">
        <Choice
          label="Flux"
          error={objection}
          value={source}
          options={[...shapes.map((name): Option => [name, name]), ...dataFiles]}
          onChange={(chosen) => setTyped({ ...typed, source: chosen })}
        />
        <NumberFields options={options} typed={typed} onChange={setTyped} />
        {canLoop && card.loss && (
          <Choice
            label="By the model of"
            value={model}
            options={[
              ['hysteresis', 'hysteresis'],
              ['loss', 'loss'],
            ]}
            onChange={(chosen) => setTyped({ ...typed, model: chosen })}
          />
        )}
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
