import type { Dimension } from './units.js';

export type Quantity =
  | 'time'
  | 'index'
  | 'frequency'
  | 'b'
  | 'j'
  | 'h'
  | 'loss'
  | 'uncertainty'
  | 'temperature'
  | 'duty'
  | 'fallDuty'
  | 'bias'
  | 'axisRatio'
  | 'formFactor'
  | 'density'
  | 'loop'
  | 'current'
  | 'secondary'
  | 'integrator'
  | 'fluxCoil'
  | 'fieldCoil'
  | 'primary'
  | 'voltage'
  | 'other';

interface Definition {
  /** As a message calls it. */
  label: string;
  dimensions: readonly Dimension[];
  /** Its names, in lower case, without accents, spaces or punctuation. */
  names: RegExp;
  /** Words that point to it inside a longer name. */
  hints?: RegExp;
}

const PEAK = 'peak|pk|max|maximum|amplitude|ampl|amp|hat|ac';
const FLUX_SHAPE = 'alt|alternating|rot|rotating|rotational|circ|circular';
const BRANCH = 'up|down|asc|desc|ascending|descending|rising|falling|upper|lower|loop|branch';

function fieldNames(names: string): RegExp {
  return new RegExp(
    `^(${PEAK}|${BRANCH}|magnetic|magnetische|applied|measured)*(${names})(${PEAK}|${BRANCH}|m|p)*\\d*$`,
  );
}

/** What a column can hold. A new spelling of a heading is one more word here. */
export const QUANTITIES: Record<Quantity, Definition> = {
  // First, so that a remanence in tesla or an eddy loss in W/kg is never taken for B or the loss.
  other: {
    label: 'something else',
    dimensions: [],
    names: /^(hc[bj]?|[bj][rs]|p[eh]|phys?t?|pcl|pexc?|pa|ss?|mu?r?|μ.*|.*(eff|rms))$/,
    hints:
      /coerciv|remanen|permeab|eddy|classical|excess|anomal|hysteresisloss|losshyst|apparent|exciting|target|nominal|error|deviation|residual|clockwise|energy/,
  },
  uncertainty: {
    label: 'the uncertainty of the loss',
    dimensions: ['lossPerKg'],
    names: /^(loss)?uncertainty$/,
  },
  time: {
    label: 'time',
    dimensions: ['time'],
    names:
      /^(t|time|times|zeit|temps|tiempo|tempo|tid|timestamp|xvalue|xaxis|(relative|elapsed)time)\d?$/,
  },
  index: {
    label: 'the row number',
    dimensions: [],
    names: /^(index|idx|n|no|nr|samples?|sample(no|number|index)|sequence|row|unnamed0)$/,
  },
  frequency: {
    label: 'frequency',
    dimensions: ['frequency'],
    names: /^(f|(freq|frequency|frequenz|frequence|frecuencia|frequenza)f?)$/,
  },
  j: {
    label: 'J',
    dimensions: ['flux'],
    names: fieldNames('j|polari[sz]ationj?|intrinsicinduction|μ0m|mu0m'),
    hints: /polari[sz]/,
  },
  b: {
    label: 'B',
    dimensions: ['flux'],
    names: fieldNames('b|bfield|(fluxdensity|induction|induktion|flussdichte|induccion)b?'),
    hints: /fluxdens|indu[ck]tion/,
  },
  h: {
    label: 'H',
    dimensions: ['field'],
    names: fieldNames(
      'h|hfield|(field|fieldstrength|fieldintensity|magneti[sz]ing(force|field)|feldstarke|champ)h?',
    ),
    hints: /fieldstrength/,
  },
  loss: {
    label: 'the loss',
    dimensions: ['lossPerKg', 'lossPerM3'],
    names: new RegExp(
      `^(specific|spezifische|total|core|iron|power|measured|volumetric|${FLUX_SHAPE})*(p|ps|pv|pc|pcv|pcm|pfe|pt|ptot|ptotal|pcore|ploss|pmeas|loss|losses|verluste?|pertes|eisenverluste)(density|total|p|ps|pv|measured|${FLUX_SHAPE})?$`,
    ),
    hints: /loss|verlust/,
  },
  temperature: {
    label: 'temperature',
    dimensions: ['temperature'],
    names: /^(temp|temperature?|temperatura|theta|θ|ϑ)$/,
  },
  duty: {
    label: 'the duty',
    dimensions: ['share'],
    names: /^(rise)?duty(p|1|ratio|cycle)?$/,
  },
  fallDuty: { label: 'the falling duty', dimensions: ['share'], names: /^(fallduty|duty[n3])$/ },
  bias: { label: 'the DC bias', dimensions: ['field'], names: /^(dcbias|bias|hdc|hbias)$/ },
  axisRatio: {
    label: 'the axis ratio',
    dimensions: ['share'],
    names: /^((axis|axes|axial|aspect|ellipse)ratio|ellipticity|achsen?verhaltnis)[ra]?$/,
  },
  formFactor: { label: 'the form factor', dimensions: [], names: /^(ff|formfactor)$/ },
  density: { label: 'the density', dimensions: [], names: /^density(kg(per)?m3)?$/ },
  loop: {
    label: 'the name of the loop',
    dimensions: [],
    names:
      /^(loop|branch|cycle|curve|measurement|sweep|segment|direction)(no|nr|id|number|index)?$/,
  },
  integrator: {
    label: "an integrator's output",
    dimensions: ['voltage'],
    names: /^[uv]?(int|integrator|integral)$/,
    hints: /integra/,
  },
  current: {
    label: 'the current',
    dimensions: ['current', 'voltage'],
    names: /^(i\d?|ip|iprim?|imag|current|[uv]?shunt|[uv]sh|strom|courant)$/,
    hints: /current|shunt|strom/,
  },
  secondary: {
    label: 'the secondary',
    dimensions: ['voltage'],
    names: /^([uve]2|[uv]?sec|[uv]ind|emf|secondary)$/,
    hints: /se[ck][ou]nd[a]i?r|induced|pickup|bcoil|searchcoil|sense(coil|winding)/,
  },
  // Known by the axis in their names, in components.ts.
  fluxCoil: { label: 'a B coil', dimensions: ['voltage'], names: /(?!)/ },
  fieldCoil: { label: 'an H coil', dimensions: ['voltage'], names: /(?!)/ },
  primary: {
    label: 'the primary voltage',
    dimensions: ['voltage'],
    names: /^[uv]?prim?$/,
    hints: /prima|drive|generator|trigger|hcoil|fieldcoil/,
  },
  voltage: { label: 'a voltage', dimensions: ['voltage'], names: /^(u|v|voltage|spannung)$/ },
};

/** What a unit alone says of a column. */
export const QUANTITY_OF_DIMENSION: Record<Dimension, Quantity> = {
  time: 'time',
  frequency: 'frequency',
  flux: 'b',
  field: 'h',
  lossPerKg: 'loss',
  lossPerM3: 'loss',
  voltage: 'voltage',
  current: 'current',
  temperature: 'temperature',
  share: 'other',
};
