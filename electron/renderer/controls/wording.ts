/** The fields of the page that do what the command's flags do. */
const FIELDS: Record<string, string | undefined> = {
  'allow-clipping': 'Allow clipping',
  'area-mm2': 'Core area',
  cells: 'Cells hold',
  'conductivity-s-per-m': 'Conductivity',
  current: 'Current column',
  'current-scale': 'Current scale',
  decimal: 'Decimal mark',
  'density-kg-per-m3': 'Density',
  'drop-outliers': 'Drop outliers',
  'frequency-hz': 'Frequency',
  'integrator-s': 'Integrator',
  'material-kind': 'Material kind',
  method: 'Method',
  'min-b-peak-t': 'Fit from',
  model: 'Model',
  'path-length-mm': 'Core path',
  'peak-to-peak': 'Peak to peak',
  'sample-rate-hz': 'Sample rate',
  'saturation-t': 'Saturation',
  secondary: 'Secondary column',
  'secondary-scale': 'Secondary scale',
  sheet: 'Sheet',
  'shunt-ohm': 'Shunt',
  specimen: 'Specimen from Set up',
  'stacking-factor': 'Stacking factor',
  'temperature-c': 'Temperature',
  'thickness-mm': 'Thickness',
};

/** A remedy that names a flag, reworded to name the field. The flag's placeholder goes with it. */
export function inPageWords(message: string): string {
  return message.replace(
    /([Pp]ass )?(?<![\w-])--([a-z][a-z0-9-]*)(?: (?:FILE|COLUMN|NAME|UNIT|FACTOR|RC|[DFR])\b)?/g,
    (whole, verb: string | undefined, flag: string) => {
      const field = /^\w+-(column|unit)$/.test(flag)
        ? flag[0].toUpperCase() + flag.slice(1).replace('-', ' ')
        : Object.hasOwn(FIELDS, flag) && FIELDS[flag];
      if (!field) return whole;
      return `${verb === undefined ? '' : verb === 'Pass ' ? 'Set ' : 'set '}“${field}”`;
    },
  );
}
