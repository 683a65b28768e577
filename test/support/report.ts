const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'" };

/** What a reader sees of some markup, with single spaces. */
export function textOf(html: string): string {
  return html
    .replace(/<style>.*?<\/style>/s, '')
    .replace(/<[^>]*>/g, ' ')
    .replace(/&(amp|lt|gt|quot|#39);/g, (_, name) => ENTITIES[name])
    .replace(/\s+/g, ' ')
    .trim();
}

export function numberOf(text: string): number {
  const digits = text.replace(/[⁰¹²³⁴⁵⁶⁷⁸⁹]/g, (digit) => String('⁰¹²³⁴⁵⁶⁷⁸⁹'.indexOf(digit)));
  return Number(digits.replace('×10', 'e').replace(/[−⁻]/g, '-'));
}

/** The rows of the first table whose caption matches, the headings first. */
export function tableOf(html: string, caption: RegExp): string[][] {
  const found = [...html.matchAll(/<p class="caption"><b>Table.*?<\/table>/gs)]
    .map(([table]) => table)
    .find((table) => caption.test(textOf(table.split('</p>')[0])));
  if (found === undefined) throw new Error(`No table has the caption ${caption}.`);
  return [...found.matchAll(/<tr.*?<\/tr>/gs)].map(([row]) =>
    [...row.matchAll(/<t[hd][ >].*?<\/t[hd]>/gs)].map(([cell]) => textOf(cell)),
  );
}

export function columnOf([headings, ...rows]: string[][], heading: string, offset = 0): string[] {
  if (!headings.includes(heading)) throw new Error(`No "${heading}" among ${headings.join('; ')}.`);
  return rows.map((row) => row[headings.indexOf(heading) + offset]);
}

/** The lines of the first figure whose caption matches, read off its linear axes as a reader would. */
export function linesOf(html: string, caption: RegExp) {
  const figure = [...html.matchAll(/<figure>.*?<\/figure>/gs)]
    .map(([text]) => text)
    .find((text) => caption.test(textOf(text.split('<figcaption>')[1])));
  if (figure === undefined) throw new Error(`No figure has the caption ${caption}.`);
  const drawing = figure.split('<div class="legend">')[0];
  const grid = /class="major" d="([^"]*)"/.exec(drawing)![1];
  const readerOf = (rules: RegExp, labels: RegExp) => {
    const places = [...grid.matchAll(rules)].map((match) => Number(match[1]));
    const values = [...drawing.matchAll(labels)].map((match) => numberOf(match[1]));
    const slope = (values.at(-1)! - values[0]) / (places.at(-1)! - places[0]);
    return (place: number) => values[0] + slope * (place - places[0]);
  };
  const xAt = readerOf(/M([\d.]+) [\d.]+v/g, /<text x=[^>]*>([^<]*)/g);
  const yAt = readerOf(/M[\d.]+ ([\d.]+)h/g, /<text class="y"[^>]*>([^<]*)/g);
  return [...drawing.matchAll(/class="line( dashed)?" stroke="[^"]*" d="M([^"z]*)/g)].map(
    ([, dashed, path]) => {
      const places = path.split(' ').map(Number);
      return {
        isDashed: dashed !== undefined,
        x: places.filter((_, i) => i % 2 === 0).map(xAt),
        y: places.filter((_, i) => i % 2 === 1).map(yAt),
      };
    },
  );
}
