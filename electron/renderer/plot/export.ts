import { writeCsv } from '../../../src/formats/csv-writer.js';
import { download, fileNameOf } from '../state/transfer.js';
import { dashesOf, type Figure, headingOf, legendOf } from './figure.js';
import { paletteNow, variableOf } from './palette.js';

const LINE_PX = 18;
const MARGIN_PX = 10;
const KEY_PX = 18;

export function saveCsv({ title, x, y, series }: Figure): void {
  const hasUncertainty = series.some(({ uncertainty }) => uncertainty?.some(Boolean));
  const header = ['Series', headingOf(x), headingOf(y)];
  if (hasUncertainty) header.push(headingOf({ label: 'Uncertainty, 95 %', unit: y.unit }));
  const rows = series.flatMap((each) =>
    each.x.map((value, i) =>
      [each.name, value, each.y[i], each.uncertainty?.[i]].slice(0, header.length),
    ),
  );
  download(fileNameOf(title, 'csv'), writeCsv(header, rows));
}

/** The plot under its title and legend. */
export function saveImage(figure: Figure, plot: HTMLCanvasElement): void {
  const palette = paletteNow();
  const image = document.createElement('canvas');
  const context = image.getContext('2d');
  if (!context) return;
  const font = `12px ${palette('--sans')}`;
  const [width, height] = [plot.width / devicePixelRatio, plot.height / devicePixelRatio];

  context.font = font;
  let [left, top] = [MARGIN_PX, 2 * LINE_PX];
  const entries = legendOf(figure).map((key) => {
    const size = KEY_PX + context.measureText(key.name).width + MARGIN_PX;
    if (left > MARGIN_PX && left + size > width) [left, top] = [MARGIN_PX, top + LINE_PX];
    left += size;
    return { ...key, left: left - size, top };
  });

  image.width = plot.width;
  image.height = plot.height + (top + MARGIN_PX) * devicePixelRatio;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.fillStyle = palette('--panel');
  context.fillRect(0, 0, width, height + top + MARGIN_PX);
  context.drawImage(plot, 0, top + MARGIN_PX / 2, width, height);
  context.fillStyle = palette('--text');
  context.font = `600 ${font}`;
  context.fillText(figure.title, MARGIN_PX, LINE_PX);
  context.font = font;
  context.lineWidth = 2;
  for (const entry of entries) {
    context.strokeStyle = palette(variableOf(entry.colour));
    context.setLineDash(dashesOf(entry));
    context.stroke(new Path2D(`M${entry.left} ${entry.top - 4}h${KEY_PX - 4}`));
    context.fillText(entry.name, entry.left + KEY_PX, entry.top);
  }
  image.toBlob((blob) => blob && download(fileNameOf(figure.title, 'png'), blob));
}
