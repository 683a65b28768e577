import { markup } from './markup.js';

/** No paper size is set: the text is narrow enough for A4, and flows onto Letter's shorter page. */
export const STYLE = markup`
:root { --ink: #1b2026; --soft: #555e68; --rule: #c5cbd2; --accent: #1f4e85; color-scheme: only light }
* { box-sizing: border-box }
html { font: 9.5pt/1.42 "Segoe UI", "Helvetica Neue", Arial, "Liberation Sans", sans-serif; color: var(--ink); print-color-adjust: exact }
body { margin: 0; overflow-wrap: break-word }
article + article { break-before: page }
header { border-bottom: 2px solid var(--accent); padding-bottom: 3mm; margin-bottom: 4mm }
header p { margin: 0; color: var(--accent); font-weight: 600; letter-spacing: .09em; text-transform: uppercase }
h1 { font-size: 20pt; line-height: 1.2; margin: 1mm 0 0 }
h2 { font-size: 12.5pt; color: var(--accent); margin: 7mm 0 2.5mm; padding-bottom: 1mm; border-bottom: 1px solid var(--rule); break-after: avoid }
h2 span { display: inline-block; min-width: 8mm }
p, ul { margin: 0 0 2.5mm; white-space: pre-line }
h2 + p { break-after: avoid; break-inside: avoid }
ul { padding-left: 5mm }
.small { font-size: 8pt; color: var(--soft) }
li { margin-bottom: 1mm; break-inside: avoid }
a { color: inherit; text-decoration: none }
nav { margin-top: 4mm; padding-top: 2mm; border-top: 1px solid var(--rule); color: var(--soft); font-size: 8.5pt; columns: 3 45mm }
nav a { display: block }
nav span { display: inline-block; min-width: 5mm }
.alert, .verdict { border: 1px solid; border-left-width: 4px; padding: 2mm 3mm; margin: 0 0 3mm; break-inside: avoid }
.alert, .bad { border-color: #b3261e; background: #fdf1f0 }
.doubtful { border-color: #a66a00; background: #fff8e8 }
.good { border-color: #1c7a48; background: #f0f8f3 }
.verdicts { display: flex; flex-wrap: wrap; gap: 0 3mm; margin-top: 3mm }
.verdict { flex: 1 1 70mm; min-width: 0 }
.verdict b { display: block; font-size: 11pt }
dl { display: grid; grid-template-columns: 1fr 1fr; gap: 0 8mm; margin: 0 0 3mm }
dl div { display: grid; grid-template-columns: 36mm minmax(0, 1fr); gap: 2mm; padding: .5mm 0; break-inside: avoid }
dl .long { grid-column: 1 / -1 }
dt { color: var(--soft) }
dd { margin: 0; white-space: pre-line }
.equation { font-family: Cambria, Georgia, "Liberation Serif", serif; font-size: 10.5pt; background: #f4f6f8; padding: 2mm 3mm; break-inside: avoid }
.table { margin: 3mm 0 4mm }
.short { break-inside: avoid }
.caption { margin-bottom: 1mm; break-after: avoid }
.caption, figcaption { font-size: 8.5pt }
.note { font-size: 8pt; color: var(--soft); margin: 1.2mm 0 0; break-before: avoid; break-inside: avoid }
table { width: 100%; border-collapse: collapse; font-size: 8.5pt; line-height: 1.25; font-variant-numeric: tabular-nums; border-bottom: 1px solid var(--ink) }
.dense table { font-size: 7.5pt }
th, td { padding: .55mm 1.3mm; text-align: center }
.dense th, .dense td { padding-inline: .8mm }
th { vertical-align: bottom; font-weight: 600; border-top: 1px solid var(--ink); border-bottom: 1px solid var(--ink); padding-block: 1mm }
th small { display: block; min-height: 1.25em; font-size: inherit; font-weight: 400; color: var(--soft); white-space: nowrap }
td { white-space: nowrap; vertical-align: top }
td::before { content: attr(data-before); visibility: hidden }
td::after { content: attr(data-after); visibility: hidden }
.cut { border-left: 1px solid var(--ink) }
.words { text-align: left; white-space: normal }
td.words { overflow-wrap: break-word; max-width: 108mm }
:not(.words) + .words { padding-left: 4mm }
tr { break-inside: avoid }
tbody tr:nth-child(even) { background: #f4f6f8 }
tbody tr:nth-child(-n + 2), tbody tr:nth-last-child(2) { break-after: avoid }
.group td { border-top: 1px solid var(--rule) }
.plots { display: grid; grid-template-columns: 1fr 1fr; gap: 4mm 6mm; margin: 3mm 0 4mm; break-inside: avoid }
figure { margin: 0; min-width: 0 }
figure:only-child { grid-column: 1 / -1; justify-self: center; width: min(100%, 90mm) }
figure > svg { display: block; width: 100% }
svg text { font-size: 9.5px; text-anchor: middle; fill: var(--ink) }
svg .y { text-anchor: end }
svg .axis { font-size: 10.5px }
.minor, .major, .frame, .line { fill: none }
.minor { stroke: #eef0f3; stroke-width: .6 }
.major { stroke: #d8dce1; stroke-width: .6 }
.frame { stroke: #7b848e; stroke-width: .7 }
.line { stroke-width: 1.15; stroke-linejoin: round }
.dashed { stroke-dasharray: 4 2.5 }
.legend { font-size: 7.5pt; line-height: 1.3; text-align: center; margin-bottom: 1.2mm }
.legend span { display: inline-block; margin: 0 .7mm; max-width: 100% }
.legend svg { width: 4.6mm; height: 2.3mm; margin-right: .6mm; vertical-align: -.3mm }
footer { margin-top: 6mm; padding-top: 2mm; border-top: 2px solid var(--accent); color: var(--soft); font-size: 8.5pt; break-before: avoid }
@page { margin: 15mm 15mm 18mm 18mm }
@media screen {
  html { background: #e9ecef }
  article { max-width: 210mm; margin: 6mm auto; padding: 15mm 16mm; background: #fff; box-shadow: 0 1px 6px #0003 }
  .table { overflow-x: auto }
}
@media screen and (max-width: 640px) {
  article { margin: 0; padding: 5mm }
  dl, .plots { grid-template-columns: 1fr }
}
`;
