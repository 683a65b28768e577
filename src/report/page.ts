import { cssString, type Markup, markup } from './markup.js';
import { keptTogether } from './numbers.js';
import { plotMarkup } from './plot/plot.js';
import type { Block, Fact, Report } from './report.js';
import { STYLE } from './style.js';
import { tableMarkup } from './table.js';

interface Counts {
  tables: number;
  figures: number;
}

/** A value past this length takes the width of the page. */
const LONG_FACT = 30;
const FOOTER_TITLE_LENGTH = 60;

/** One HTML file with no script and no link to another. Each report in it starts a page. */
export function pageOf(reports: readonly Report[], colophon: string): string {
  const [{ kind, title }] = reports;
  const counts = { tables: 0, figures: 0 };
  const alerts = [
    ...new Set(reports.flatMap((report) => report.alerts.map(({ heading }) => heading))),
  ];
  const letters = Array.from(title.replace(/\s+/g, ' '));
  const shortTitle =
    letters.slice(0, FOOTER_TITLE_LENGTH).join('') +
    (letters.length > FOOTER_TITLE_LENGTH ? '…' : '');
  const articles = reports.map((report, i) =>
    articleOf(report, `part-${i + 1}`, counts, i === reports.length - 1 ? colophon : undefined),
  );
  // The alerts stand on every printed page, so that none can be passed on without them.
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${kind}: ${title}</title>
<style>${STYLE}@page {
  font: 8pt "Segoe UI", "Helvetica Neue", Arial, "Liberation Sans", sans-serif; color: #555e68;
  @top-right { content: ${cssString(alerts.join(' · '))}; color: #b3261e; font-weight: 600 }
  @bottom-left { content: ${cssString(`${kind}: ${shortTitle}`)} }
  @bottom-right { content: "Page " counter(page) " of " counter(pages) }
}
</style>
</head>
<body>
${articles}</body>
</html>
`.source;
}

function articleOf(report: Report, id: string, counts: Counts, colophon?: string): Markup {
  const { kind, title, alerts, verdicts, facts, sections } = report;
  const headings = sections.map((section, i) => markup`<span>${i + 1}</span> ${section.title}`);
  return markup`<article>
<header><p>${kind}</p><h1>${title}</h1></header>
${alerts.map(({ heading, text }) => markup`<p class="alert"><b>${heading}.</b> ${text}</p>\n`)}${factsMarkup(facts)}
<div class="verdicts">${verdicts.map(({ outcome, heading, text }) => markup`<p class="verdict ${outcome}"><b>${heading}</b> ${text}</p>`)}</div>
<nav>${headings.map((heading, i) => markup`<a href="#${id}-${i + 1}">${heading}</a>`)}</nav>
${sections.map(
  ({ blocks }, i) => markup`<section id="${id}-${i + 1}"><h2>${headings[i]}</h2>
${blocks.map((block) => blockMarkup(block, counts))}</section>\n`,
)}${colophon && markup`<footer>End of the report. ${colophon}</footer>`}
</article>\n`;
}

function blockMarkup(block: Block, counts: Counts): Markup {
  switch (block.type) {
    case 'text':
      return markup`<p>${keptTogether(block.text)}</p>\n`;
    case 'equation':
      return markup`<p class="equation">${block.text}</p>\n`;
    case 'list':
      return markup`${block.lead && markup`<p class="caption">${block.lead}</p>`}<ul${block.lead && markup` class="small"`}>${block.items.map((item) => markup`<li>${item}</li>`)}</ul>\n`;
    case 'facts':
      return factsMarkup(block.facts);
    case 'table':
      return tableMarkup(block, ++counts.tables);
    case 'plots': {
      const figures = block.plots.map((plot) => plotMarkup(plot, ++counts.figures));
      // A row of its own for each pair lets a page end between any two.
      const pairs = figures.flatMap((_, i) => (i % 2 === 0 ? [figures.slice(i, i + 2)] : []));
      return markup`${pairs.map((pair) => markup`<div class="plots">${pair}</div>\n`)}`;
    }
  }
}

function factsMarkup(facts: readonly Fact[]): Markup {
  return markup`<dl>${facts.map(
    ([label, value]) =>
      value &&
      markup`<div${value.length > LONG_FACT && markup` class="long"`}><dt>${label}</dt><dd>${value}</dd></div>`,
  )}</dl>\n`;
}
