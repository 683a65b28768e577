import { dashesOf, type Series } from './figure.js';

/** In canvas pixels. NaN for a value that the axis cannot show. */
export interface Placing {
  x: (value: number) => number;
  y: (value: number) => number;
  floorY: number;
  pixelRatio: number;
}

type Context = CanvasRenderingContext2D;

export function drawSeries(context: Context, series: Series, colour: string, at: Placing): void {
  const { mark = 'line' } = series;
  const pixel = at.pixelRatio;
  const [xs, ys] = [series.x.map(at.x), series.y.map(at.y)];
  context.strokeStyle = context.fillStyle = colour;
  context.lineWidth = (series.isBroad ? 6 : 1.5) * pixel;
  context.lineJoin = 'round';
  context.setLineDash(dashesOf(series).map((length) => length * pixel));
  if (mark === 'bars') return drawBars(context, xs, ys, at);
  if (mark !== 'dots') drawLine(context, xs, ys, mark === 'loop' || mark === 'locus');
  context.setLineDash([]);
  if (mark === 'locus') drawArrow(context, xs, ys, 6 * pixel);
  if (mark === 'dots' || mark === 'line-and-dots') {
    context.beginPath();
    xs.forEach((x, i) => {
      context.moveTo(x, ys[i]);
      context.arc(x, ys[i], 2.4 * pixel, 0, 2 * Math.PI);
    });
    context.fill();
  }
  if (series.uncertainty) drawErrorBars(context, series, xs, at);
}

function drawLine(context: Context, xs: number[], ys: number[], isClosed: boolean): void {
  context.beginPath();
  let isDown = false;
  xs.forEach((x, i) => {
    const isKnown = !Number.isNaN(x + ys[i]);
    if (isKnown && isDown) context.lineTo(x, ys[i]);
    else if (isKnown) context.moveTo(x, ys[i]);
    isDown = isKnown;
  });
  if (isClosed) context.closePath();
  context.stroke();
}

function drawBars(context: Context, xs: number[], ys: number[], at: Placing): void {
  const pitch = xs.length > 1 ? Math.abs(xs[1] - xs[0]) : Infinity;
  const width = Math.max(1, Math.min(0.7 * pitch, 24 * at.pixelRatio));
  xs.forEach((x, i) => context.fillRect(x - width / 2, ys[i], width, at.floorY - ys[i]));
}

function drawArrow(context: Context, xs: number[], ys: number[], size: number): void {
  // It would hide a small locus.
  if (Math.max(...xs) - Math.min(...xs) < 4 * size) return;
  const tip = Math.floor(xs.length / 8);
  const tail = Math.max(0, tip - Math.ceil(xs.length / 100));
  const angle = Math.atan2(ys[tip] - ys[tail], xs[tip] - xs[tail]);
  context.beginPath();
  for (const turn of [0, 2.5, -2.5])
    context.lineTo(
      xs[tip] + size * Math.cos(angle + turn),
      ys[tip] + size * Math.sin(angle + turn),
    );
  context.fill();
}

function drawErrorBars(context: Context, series: Series, xs: number[], at: Placing): void {
  const cap = 4 * at.pixelRatio;
  context.lineWidth = at.pixelRatio;
  context.beginPath();
  series.uncertainty?.forEach((size, i) => {
    if (!size) return;
    const ends = [at.y(series.y[i] + size), at.y(series.y[i] - size) || at.floorY];
    context.moveTo(xs[i], ends[0]);
    context.lineTo(xs[i], ends[1]);
    for (const y of ends) {
      context.moveTo(xs[i] - cap, y);
      context.lineTo(xs[i] + cap, y);
    }
  });
  context.stroke();
}
