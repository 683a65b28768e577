import type { Plot } from './plot/plot.js';
import type { Table } from './table.js';

/** A report is data. Sections say what it holds, and only page.ts knows how that looks. */
export interface Report {
  /** Such as "Test report". */
  kind: string;
  title: string;
  /** What a reader must know before any figure, such as that the bench was simulated. */
  alerts: Statement[];
  verdicts: Verdict[];
  facts: Fact[];
  sections: Section[];
  /** As its section on them lists them. */
  warnings: readonly string[];
}

export interface Statement {
  heading: string;
  text: string;
}

export interface Verdict extends Statement {
  outcome: 'good' | 'doubtful' | 'bad';
}

/** One without a value is left out. */
export type Fact = [label: string, value: string | undefined];

export type Block =
  | { type: 'text' | 'equation'; text: string }
  | { type: 'list'; items: readonly string[]; lead?: string }
  | { type: 'facts'; facts: Fact[] }
  | { type: 'plots'; plots: Plot[] }
  | Table;

export interface Section {
  title: string;
  blocks: Block[];
}

type Optional<Item> = Item | false | undefined;

export function present<Item>(items: readonly Optional<Item>[]): Item[] {
  return items.filter((item): item is Item => item !== undefined && item !== false);
}

/** Nothing where it would be empty. A string is a paragraph. */
export function section(title: string, ...contents: Optional<Block | string>[]): Section[] {
  const blocks = present(contents).map((content): Block =>
    typeof content === 'string' ? { type: 'text', text: content } : content,
  );
  return blocks.length > 0 ? [{ title, blocks }] : [];
}

/** One with a `lead` is small print. */
export function list(items: readonly string[], lead?: string): Block | undefined {
  return items.length > 0 ? { type: 'list', items, lead } : undefined;
}

export function facts(...all: Fact[]): Block {
  return { type: 'facts', facts: all };
}

export function equation(text: string): Block {
  return { type: 'equation', text };
}

/** Those with something to draw, two abreast. */
export function plots(...all: Optional<Plot>[]): Block | undefined {
  const drawn = present(all).filter(({ series }) => series.some(({ x }) => x.length > 0));
  return drawn.length > 0 ? { type: 'plots', plots: drawn } : undefined;
}
