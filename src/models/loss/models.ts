import { InputError } from '../../errors.js';
import { listOf, nearestName } from '../../text.js';
import { bertottiSkin } from './laws/bertotti-skin.js';
import { bertotti, bertottiClassical } from './laws/bertotti.js';
import { dualNse } from './laws/dual-nse.js';
import { jordan } from './laws/jordan.js';
import { kuczmannOrosz, kuczmannOroszTwoTerm } from './laws/kuczmann-orosz.js';
import { separation, singleFrequency, smooth, smoothTwoTerm } from './laws/smooth/models.js';
import { steinmetzBands } from './laws/steinmetz-bands.js';
import { steinmetz } from './laws/steinmetz.js';
import { surface } from './laws/surface.js';
import type { LossModel } from './model.js';
import { WAVEFORM_METHODS } from './waveform/methods.js';

/** Cards store these names, so none may change. Of two that rank equal, the earlier is chosen. */
export const LOSS_MODELS: Readonly<Record<string, LossModel>> = {
  jordan,
  steinmetz,
  'bertotti-classical': bertottiClassical,
  bertotti,
  'bertotti-skin': bertottiSkin,
  'dual-nse': dualNse,
  separation,
  smooth,
  'smooth-two-term': smoothTwoTerm,
  'steinmetz-bands': steinmetzBands,
  'kuczmann-orosz': kuczmannOrosz,
  'kuczmann-orosz-two-term': kuczmannOroszTwoTerm,
  surface,
  'single-frequency': singleFrequency,
};

export function lossModelNamed(name: string): LossModel {
  if (Object.hasOwn(LOSS_MODELS, name)) return LOSS_MODELS[name];
  if (Object.hasOwn(WAVEFORM_METHODS, name)) {
    throw new InputError(
      `${name} is a waveform method, not a model. Fit a model such as steinmetz, then pass --method ${name} to predict.`,
    );
  }
  const names = Object.keys(LOSS_MODELS);
  throw new InputError(
    `There is no loss model "${name}". Did you mean ${nearestName(name, names)}? The models are ${listOf(names, 'and')}.`,
  );
}
