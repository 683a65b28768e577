import {
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument as parseYaml,
  type Document as YamlDocument,
} from 'yaml';
import type { ZodType } from 'zod';
import { InputError, messageOf } from '../errors.js';
import { checkAgainst, type KeyPath, valueAt } from './schema-check.js';

/** A YAML or JSON text that remembers its lines, so that a complaint can point at one. */
export class Document {
  private readonly lines = new LineCounter();
  private readonly tree: YamlDocument;
  private readonly content: unknown;

  constructor(
    text: string,
    private readonly fileName: string,
  ) {
    this.tree = parseYaml(withPlainSpaces(text), {
      lineCounter: this.lines,
      prettyErrors: false,
      logLevel: 'silent',
    });
    const error = this.tree.errors.at(0);
    if (error !== undefined) {
      const { line } = this.lines.linePos(error.pos[0]);
      throw new InputError(
        `${fileName}, line ${line}: not valid YAML or JSON (${error.message}). Check the indentation, colons and brackets there.`,
      );
    }
    try {
      this.content = this.tree.toJS();
    } catch (cause) {
      throw new InputError(
        `${fileName}: ${messageOf(cause)}. Write the value in place of the alias.`,
      );
    }
  }

  valueAt(path: KeyPath): unknown {
    return valueAt(this.content, path);
  }

  /** The value at `path`, checked and with its defaults filled in. */
  check<T>(schema: ZodType<T>, path: KeyPath = []): T {
    return checkAgainst(this.valueAt(path), schema, path, (at) => this.placeOf(at));
  }

  /** The line of a key, or of its nearest parent where the key is missing. */
  placeOf(path: KeyPath): string {
    let node: unknown = this.tree.contents;
    let offset: number | undefined;
    for (const key of path) {
      let marker: unknown;
      if (isMap(node)) {
        const pair = node.items.find(
          (item) => isScalar(item.key) && String(item.key.value) === key,
        );
        [marker, node] = [pair?.key, pair?.value];
      } else if (isSeq(node)) {
        marker = node = node.items[Number(key)];
      }
      if (!isNode(marker)) break;
      offset = marker.range?.[0];
    }
    return offset === undefined
      ? this.fileName
      : `${this.fileName}, line ${this.lines.linePos(offset).line}`;
  }
}

/** Editors and web pages bring in no-break spaces and tabs. Tabs among spaces have no plain depth, and stay an error. */
function withPlainSpaces(text: string): string {
  const spaced = text.replaceAll('\u00A0', ' ');
  return /^\t* +[^\s#]/m.test(spaced)
    ? spaced
    : spaced.replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length));
}
