import { InputError } from '../../src/errors.js';
import { joined } from '../../src/formats/bytes.js';
import type { NpyHeader } from '../../src/formats/npy.js';
import { tabulate } from '../../src/signal/samples.js';
import { listOf } from '../../src/text.js';
import type { ElementFacts, FieldReading, OpenFile } from './batch.js';
import { factColumnsOf, isSizeName } from './fact-columns.js';
import { npyBlocks, npyHeaderOf } from './npy-rows.js';
import { rowBlocks } from './text-rows.js';

type Listed = ElementFacts & { volumesM3: Float64Array };

/** The volumes and regions of a file of their own, read only as far as they are asked for. */
export class ElementList {
  private readonly blocks: AsyncGenerator<Listed>;
  private held: Listed = { volumesM3: new Float64Array(0) };
  private used = 0;

  constructor(source: OpenFile, reading: FieldReading) {
    this.blocks = (async function* () {
      const header = await npyHeaderOf(source, reading.file);
      yield* header ? npyList(source, header, reading) : textList(source, reading);
    })();
  }

  /** Fewer than `count` at the end of the list. */
  async take(count: number): Promise<Listed> {
    const pieces: Listed[] = [];
    for (let needed = count; needed > 0;) {
      if (this.used === this.held.volumesM3.length) {
        const next = await this.blocks.next();
        if (next.done) break;
        [this.held, this.used] = [next.value, 0];
      }
      const { names, regions, volumesM3 } = this.held;
      const range = [this.used, Math.min(volumesM3.length, this.used + needed)] as const;
      pieces.push({
        names: names?.slice(...range),
        regions: regions?.slice(...range),
        volumesM3: volumesM3.subarray(...range),
      });
      needed -= range[1] - this.used;
      this.used = range[1];
    }
    if (pieces.length === 1) return pieces[0];
    return {
      names: this.held.names && pieces.flatMap(({ names = [] }) => names),
      regions: this.held.regions && pieces.flatMap(({ regions = [] }) => regions),
      volumesM3: joined<Float64Array>(
        pieces.map(({ volumesM3 }) => volumesM3),
        Float64Array,
      ),
    };
  }
}

async function* npyList(
  source: OpenFile,
  header: NpyHeader,
  reading: FieldReading,
): AsyncGenerator<Listed> {
  const { file, options, notes } = reading;
  const { shape } = header;
  const width = shape.at(1) ?? 1;
  if (shape.length === 0 || shape.length > 2 || width < 1 || width > 2) {
    throw new InputError(
      `${file} has the shape (${shape.join(', ')}). Save the volumes as (elements), or as (elements, 2) with the number of the region second.`,
    );
  }
  const { stackLengthM } = options;
  const sizes = stackLengthM === undefined ? 'volumes in m³' : 'areas in m²';
  notes.push(`${file}: ${shape[0]} ${sizes}${width > 1 ? ', each with its region' : ''}.`);
  for await (const { values, count, strides } of npyBlocks(source, header, reading)) {
    const regionAt = (row: number): string => {
      const region = values[row * strides[0] + strides[1]];
      if (Number.isInteger(region)) return String(region);
      throw new InputError(
        `${file}: ${region} is no number of a region. Put the volume first, and the region second.`,
      );
    };
    yield {
      volumesM3: tabulate(count, (row) => values[row * strides[0]] * (stackLengthM ?? 1)),
      regions: width > 1 ? Array.from({ length: count }, (_, row) => regionAt(row)) : undefined,
    };
  }
}

async function* textList(source: OpenFile, reading: FieldReading): AsyncGenerator<Listed> {
  const blocks = rowBlocks(source, reading, {
    needs: 'a volume or an area',
    matches: (names) => names.some(isSizeName),
    layoutOf: (names) => {
      const facts = factColumnsOf(names, reading);
      reading.notes.push(`${reading.file}: ${listOf(facts.uses, 'and')}.`);
      const words = [facts.element, facts.region].filter((column) => column !== undefined);
      return { ...facts, numbers: facts.size ? [facts.size.column] : [], words };
    },
  });
  for await (const { layout, count, numbers, words } of blocks) {
    const scale = layout.size?.cubicMetresPerUnit ?? NaN;
    yield {
      names: layout.element === undefined ? undefined : words[0].slice(0, count),
      regions: layout.region === undefined ? undefined : words[words.length - 1].slice(0, count),
      volumesM3: tabulate(count, (row) => numbers[row] * scale),
    };
  }
}
