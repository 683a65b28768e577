import uPlot from 'uplot';
import { settingText } from '../controls/numbers.js';
import { type Figure, headingOf } from './figure.js';
import { drawSeries, type Placing } from './marks.js';
import { paletteNow, variableOf } from './palette.js';
import { isResolvable, isShown, ticksOf, type View, wholeView, zoomed } from './scales.js';

/** A sample of a figure. */
export interface Sample {
  series: number;
  index: number;
}

const LEAST_DRAG_PX = 8;
const MARGINS = { top: 8, right: 14, tickRow: 22, tickColumn: 46, label: 17 };

/**
 * uPlot keeps the scales, the axes and the drag. Its series need a rising x, which no loop has,
 * so the marks are drawn in its hook.
 */
export class Chart {
  private readonly plot: uPlot;
  private readonly palette = paletteNow();
  private zoom: View | undefined;

  constructor(
    host: HTMLElement,
    private figure: Figure,
    private readonly onZoom: (isZoomed: boolean) => void,
  ) {
    const scale = (key: 'x' | 'y'): uPlot.Scale => ({
      time: false,
      auto: false,
      // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- uPlot's enum exists only as a type
      distr: figure[key].log ? 3 : 1,
      range: () => this.view[key],
    });
    this.plot = new uPlot(
      {
        width: host.clientWidth,
        height: host.clientHeight,
        padding: [MARGINS.top, MARGINS.right, 0, 0],
        legend: { show: false },
        scales: { x: scale('x'), y: scale('y') },
        axes: [this.axisOf('x'), this.axisOf('y')],
        series: [{}, { paths: () => null, points: { show: false } }],
        cursor: {
          points: { show: false },
          drag: { x: true, y: true, setScale: false },
          bind: { dblclick: () => () => (this.zoomTo(undefined), null) },
        },
        hooks: { draw: [() => this.draw()], setSelect: [() => this.zoomToSelection()] },
      },
      [[], []],
      host,
    );
  }

  /** Lends its canvas, drawn at another size. It is back to its own before the screen is painted. */
  async atSize(
    width: number,
    height: number,
    use: (canvas: HTMLCanvasElement) => void,
  ): Promise<void> {
    const own = { width: this.plot.width, height: this.plot.height };
    this.resize(width, height);
    // uPlot draws in a microtask.
    await Promise.resolve();
    use(this.plot.ctx.canvas);
    this.resize(own.width, own.height);
  }

  show(figure: Figure): void {
    this.figure = figure;
    const { view, plot } = this;
    for (const key of ['x', 'y'] as const)
      plot.setScale(key, { min: view[key][0], max: view[key][1] });
    plot.redraw(false, true);
  }

  resize(width: number, height: number): void {
    this.plot.setSize({ width, height });
    this.show(this.figure);
  }

  zoomTo(view: View | undefined): void {
    if (view && !(isResolvable(view.x) && isResolvable(view.y))) return;
    this.zoom = view;
    this.show(this.figure);
    this.onZoom(view !== undefined);
  }

  zoomBy(factor: number, about?: Sample): void {
    const { figure, view } = this;
    const along = (key: 'x' | 'y'): View['x'] => {
      const fixed = about && figure.series.at(about.series)?.[key].at(about.index);
      return zoomed(
        view[key],
        figure[key],
        factor,
        isShown(fixed, figure[key]) ? fixed : undefined,
      );
    };
    this.zoomTo({ x: along('x'), y: along('y') });
  }

  /** In CSS pixels from the host's corner. NaN for a sample that is not shown. */
  placeOf({ series, index }: Sample): [left: number, top: number] {
    const at = this.placing();
    const { x = [], y = [] } = this.figure.series.at(series) ?? {};
    return [at.x(x[index]) / at.pixelRatio, at.y(y[index]) / at.pixelRatio];
  }

  nearest(left: number, top: number): Sample | undefined {
    const at = this.placing();
    let [least, found] = [Infinity, undefined as Sample | undefined];
    this.figure.series.forEach(({ x, y }, series) =>
      x.forEach((value, index) => {
        const distance = Math.hypot(
          at.x(value) - left * at.pixelRatio,
          at.y(y[index]) - top * at.pixelRatio,
        );
        if (distance < least) [least, found] = [distance, { series, index }];
      }),
    );
    return found;
  }

  destroy(): void {
    this.plot.destroy();
  }

  private get view(): View {
    const { width = 0, height = 0 } = (this.plot as uPlot | undefined) ?? {};
    const { top, right, tickRow, tickColumn, label } = MARGINS;
    const ratio = (width - right - tickColumn - label) / (height - top - tickRow - label);
    return this.zoom ?? wholeView(this.figure, ratio > 0 && ratio < Infinity ? ratio : 1);
  }

  private axisOf(key: 'x' | 'y'): uPlot.Axis {
    const { palette } = this;
    const line = { stroke: palette('--grid'), width: 1 };
    return {
      label: headingOf(this.figure[key]),
      labelSize: MARGINS.label,
      labelFont: `11.5px ${palette('--sans')}`,
      font: `11px ${palette('--sans')}`,
      stroke: palette('--text-soft'),
      size: key === 'x' ? MARGINS.tickRow : MARGINS.tickColumn,
      gap: 3,
      grid: line,
      ticks: { ...line, size: 3 },
      border: { show: true, stroke: palette('--line-strong'), width: 1 },
      space: 1,
      splits: (plot, _axis, min, max) => {
        const room = key === 'x' ? (plot.width - 80) / 42 : (plot.height - 50) / 26;
        return ticksOf([min, max], this.figure[key], Math.min(12, Math.max(2, room)));
      },
      filter: (_plot, ticks) => ticks,
      values: (_plot, ticks) => {
        const isLarge = ticks.some((tick) => Math.abs(tick) >= 1e5);
        return ticks.map((tick) =>
          isLarge && tick !== 0
            ? Number(tick.toPrecision(8)).toExponential().replace('+', '')
            : settingText(tick, 8),
        );
      },
    };
  }

  private placing(): Placing {
    const { plot, figure } = this;
    const along = (key: 'x' | 'y') => (value: number) =>
      isShown(value, figure[key]) ? plot.valToPos(value, key, true) : NaN;
    const floorY = figure.y.log ? plot.bbox.top + plot.bbox.height : along('y')(0);
    return { x: along('x'), y: along('y'), floorY, pixelRatio: uPlot.pxRatio };
  }

  private draw(): void {
    const { ctx: context, bbox } = this.plot;
    const at = this.placing();
    context.save();
    context.beginPath();
    context.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    context.clip();
    context.fillStyle = this.palette('--line');
    context.fillRect(Math.round(at.x(0)), bbox.top, at.pixelRatio, bbox.height);
    context.fillRect(bbox.left, Math.round(at.y(0)), bbox.width, at.pixelRatio);
    for (const series of this.figure.series)
      drawSeries(context, series, this.palette(variableOf(series.colour)), at);
    context.restore();
  }

  private zoomToSelection(): void {
    const { plot } = this;
    const { left, top, width, height } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (Math.max(width, height) < LEAST_DRAG_PX) return;
    // A drag along one axis leaves the other as it is.
    const { x, y } = this.view;
    this.zoomTo({
      x: width < LEAST_DRAG_PX ? x : [plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x')],
      y: height < LEAST_DRAG_PX ? y : [plot.posToVal(top + height, 'y'), plot.posToVal(top, 'y')],
    });
  }
}
