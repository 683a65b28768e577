import { type FileHandle, mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { formatCell } from '../../src/formats/csv-writer.js';
import type { LossPart } from '../../src/models/loss/model.js';
import type { ElementSink } from '../../src/models/rotational/field/field-sum.js';
import { SLOT } from '../../src/models/rotational/field/loss-table.js';
import { fileError, partialPathOf } from '../files.js';

/** The table of look-ups is good to five digits, so more would be noise. */
const DIGITS = 6;

/** One row an element, written as they come. The file gets its name only when it is whole. */
export class ElementTable {
  private readonly temporary: string;
  private readonly parts: readonly LossPart[];
  private handle: FileHandle | undefined;
  private lines: string[];

  constructor(
    private readonly path: string,
    parts: readonly LossPart[],
    private readonly listedHarmonics: number,
    private readonly densityKgPerM3: number | undefined,
  ) {
    this.temporary = partialPathOf(path);
    this.parts = parts.length > 1 ? parts : [];
    const header = [
      ...['element', 'region', 'volumeM3', 'bMaxT', 'lossW', 'lossWPerM3'],
      ...(densityKgPerM3 === undefined ? [] : ['lossWPerKg']),
      ...[...this.parts, 'alternating', 'circular'].map((part) => `${part}W`),
      ...Array.from({ length: listedHarmonics }, (_, i) => `harmonic${i + 1}W`),
      'higherHarmonicsW',
    ];
    this.lines = [header.join(',')];
  }

  readonly add: ElementSink = ({ name, region, volumeM3, bMaxT }, { slots, byHarmonic }) => {
    const { parts, listedHarmonics, densityKgPerM3 } = this;
    const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);
    const alternating = sumOf(slots.subarray(SLOT.alternating, SLOT.circular));
    const circular = sumOf(slots.subarray(SLOT.circular, SLOT.alternatingOutside));
    const lossWPerM3 = alternating + circular;
    const split = [
      ...parts.map((_, part) => slots[SLOT.alternating + part] + slots[SLOT.circular + part]),
      ...[alternating, circular, ...byHarmonic.subarray(0, listedHarmonics)],
      sumOf(byHarmonic.subarray(listedHarmonics)),
    ];
    const numbers = [
      ...[volumeM3, bMaxT, lossWPerM3 * volumeM3, lossWPerM3],
      ...(densityKgPerM3 === undefined ? [] : [lossWPerM3 / densityKgPerM3]),
      ...split.map((perVolume) => perVolume * volumeM3),
    ];
    const cells = numbers.map((value) => (value === 0 ? '0' : value.toPrecision(DIGITS)));
    this.lines.push(`${formatCell(name)},${formatCell(region)},${cells.join(',')}`);
  };

  async flush(): Promise<void> {
    const text = this.lines.map((line) => `${line}\n`).join('');
    this.lines = [];
    await this.writing(async () => {
      if (this.handle === undefined) await mkdir(dirname(this.path), { recursive: true });
      this.handle ??= await open(this.temporary, 'wx');
      await this.handle.writeFile(text);
    });
  }

  async finish(): Promise<void> {
    await this.writing(async () => {
      await this.handle?.sync();
      await this.handle?.close();
      await rename(this.temporary, this.path);
    });
  }

  /** Harmless after `finish`. */
  async discard(): Promise<void> {
    await this.handle?.close();
    await rm(this.temporary, { force: true }).catch(() => undefined);
  }

  private async writing(work: () => Promise<void>): Promise<void> {
    await work().catch((error: unknown) => {
      throw fileError('write', this.path, error);
    });
  }
}
