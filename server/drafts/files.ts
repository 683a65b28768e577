import { basename, dirname, extname, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Document as YamlDocument, isMap, isNode, isScalar, parseDocument, visit } from 'yaml';
import { z } from 'zod';
import { exists, readBytes, writeAtomically } from '../../protocols/files.js';
import { isRunFolder, readRun } from '../../protocols/run-folder/read.js';
import { checkOutline } from '../../protocols/test-file/read.js';
import { InputError } from '../../src/errors.js';
import { Document } from '../../src/formats/document.js';
import { isRecord } from '../../src/formats/is-record.js';
import { checkValue } from '../../src/formats/schema-check.js';
import { decodeText } from '../../src/formats/text.js';
import { Refusal } from '../failure.js';
import type { Checked, Draft, Replies } from '../messages.js';
import type { Workspace } from '../workspace/workspace.js';
import { permitted, rebased, SECTIONS, withPaths } from './paths.js';

const MAX_BYTES = 1e6;
const YAML_STYLE = { lineWidth: 100, flowCollectionPadding: false };

const section = z.record(z.string(), z.unknown());
const outlineSchema = z.strictObject({ rig: section, specimen: section, protocol: section });

/** The test of a file or a run, with its sections in place. Nothing that it names is loaded. */
export async function openTest(workspace: Workspace, name: string): Promise<Draft> {
  const path = workspace.locate(name);
  if (await isRunFolder(path)) return (await readRun(path)).header.test;
  const document = new Document(await textOf(path), path);
  checkOutline(document, path);
  const entries = [];
  for (const key of SECTIONS) {
    let [source, at, folder] = [document, [key], dirname(path)];
    const value = document.valueAt([key]);
    if (typeof value === 'string') {
      const own = workspace.locate(resolve(folder, value));
      source = new Document(await textOf(own), own);
      [at, folder] = [source.valueAt([key]) === undefined ? [] : [key], dirname(own)];
    }
    const part = rebased({ [key]: source.check(section, at) }, workspace, folder, workspace.root);
    entries.push([key, part[key]] as const);
  }
  return Object.fromEntries(entries);
}

/** A draft need not be sound to be saved. Over an earlier file, only what has changed is rewritten. */
export async function saveTest(
  workspace: Workspace,
  { path: name, test, replace = false }: Checked<'test.save'>,
): Promise<Replies['test.save']> {
  const path = workspace.locateForWriting(name);
  if (!/\.(ya?ml|json)$/i.test(path) || /^(package|run)\.json$/i.test(basename(path)))
    throw new InputError(`${name} is no name for a test file. Choose one that ends in .yaml.`);
  const draft = withPaths(checkValue(test, outlineSchema, 'The test'), (file) =>
    permitted(workspace, file),
  );
  const inFile = (whole: Draft): Draft => rebased(whole, workspace, workspace.root, dirname(path));

  let document = new YamlDocument({});
  let earlier: Draft = {};
  if (await exists(path)) {
    if (!replace)
      throw new Refusal('exists', `${name} already exists. Replace it, or choose another name.`);
    earlier = await openTest(workspace, name).then(inFile, () => {
      throw new InputError(`${name} does not open as a test, so it is kept. Choose another name.`);
    });
    const parsed = parseDocument(await textOf(path));
    if (parsed.errors.length > 0) earlier = {};
    else document = parsed;
  }
  patch(document, [], earlier, inFile(draft));
  const text =
    extname(path).toLowerCase() === '.json'
      ? `${JSON.stringify(document.toJS(), null, 2)}\n`
      : document.toString(YAML_STYLE);
  await writeAtomically(path, text);
  return { path: workspace.nameOf(path), text };
}

/** Comments stay, and so does the path of a section that has not changed. A changed one is written in place, since other tests may share its file. */
function patch(document: YamlDocument, key: string[], before: unknown, after: unknown): void {
  if (isDeepStrictEqual(before, after)) return;
  const node = document.getIn(key, true);
  if (after === undefined) {
    document.deleteIn(key);
  } else if (isMap(node) && isRecord(before) && isRecord(after)) {
    for (const name of new Set([...Object.keys(after), ...Object.keys(before)]))
      patch(document, [...key, name], before[name], after[name]);
  } else {
    const fresh = document.createNode(after);
    visit(fresh, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
    if (isNode(node)) fresh.comment = node.comment;
    document.setIn(key, fresh);
  }
}

async function textOf(path: string): Promise<string> {
  return decodeText(await readBytes(path, MAX_BYTES));
}
