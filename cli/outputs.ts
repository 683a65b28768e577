import { extname, join, resolve } from 'node:path';
import { refuseToReplace } from '../protocols/files.js';
import { InputError } from '../src/errors.js';

type Paths = readonly (string | undefined)[];

const RUN_FILES = ['run.json', 'journal.jsonl', 'results.csv'];
const TELLING_ENDINGS = ['csv', 'json', 'xlsx', 'xls', 'html', 'pdf', 'yaml', 'yml', 'npy'];

/** Before any work. Not even `force` lets an output replace an input, or another output. */
export async function checkOutputs(outputs: Paths, inputs: Paths, force?: boolean): Promise<void> {
  const taken = inputs.flatMap((input) =>
    input === undefined
      ? []
      : [input, ...RUN_FILES.map((name) => join(input, name))].map((path) => resolve(path)),
  );
  for (const path of outputs) {
    if (path === undefined) continue;
    if (taken.includes(resolve(path)))
      throw new InputError(
        `${path} is an input or is named twice, and would be overwritten. Choose another name.`,
      );
    taken.push(resolve(path));
    await refuseToReplace(path, force);
  }
}

/** A parser for the path of an output, which refuses a name that promises another format. */
export function writtenAs(format: 'csv' | 'json'): (path: string) => string {
  return (path) => {
    const ending = extname(path).slice(1).toLowerCase();
    if (ending === format || !TELLING_ENDINGS.includes(ending)) return path;
    throw new InputError(
      `${path} would be written as ${format.toUpperCase()}. Let its name end in .${format}.`,
    );
  };
}
