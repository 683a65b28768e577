import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Icon } from '../controls/icon.js';
import { useStore } from '../state/store.js';
import { theme } from '../state/theme.js';
import { Chart, type Sample } from './chart.js';
import { CursorReadout, sampleAfterKey } from './cursor.js';
import { saveCsv, saveImage } from './export.js';
import { dashesOf, type Figure, headingOf, legendOf } from './figure.js';
import { variableOf } from './palette.js';

interface PlotProps {
  figure: Figure;
  class?: string;
  /** Controls beside the title. */
  children?: ComponentChildren;
}

const ZOOM_KEYS: Record<string, number | undefined> = { '+': 2, '=': 2, '-': 0.5 };
const IMAGE_SIZE_PX = [800, 520] as const;
const HELP = 'Drag to zoom. Arrow keys move the cursor, + and − zoom, 0 shows all.';

export function Plot({ figure, class: name = '', children }: PlotProps): VNode {
  const host = useRef<HTMLDivElement>(null);
  const chart = useRef<Chart | undefined>(undefined);
  const [cursor, setCursor] = useState<Sample>();
  const [isZoomed, setZoomed] = useState(false);
  const [isLarge, setLarge] = useState(false);
  const { title, x, y } = figure;
  const frame = [useStore(theme), headingOf(x), headingOf(y), x.log, y.log].join();

  useLayoutEffect(() => {
    const element = host.current;
    if (!element) return undefined;
    const created = (chart.current = new Chart(element, figure, setZoomed));
    const observer = new ResizeObserver(() =>
      created.resize(element.clientWidth, element.clientHeight),
    );
    observer.observe(element);
    setZoomed(false);
    return () => {
      observer.disconnect();
      created.destroy();
    };
  }, [frame]);
  useLayoutEffect(() => chart.current?.show(figure), [figure, frame]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey) return;
    const factor = ZOOM_KEYS[event.key];
    if (factor !== undefined) chart.current?.zoomBy(factor, cursor);
    else if (event.key === '0') chart.current?.zoomTo(undefined);
    else if (event.key.startsWith('Arrow')) setCursor(sampleAfterKey(figure, cursor, event));
    else return;
    event.preventDefault();
  };
  const onPointerMove = ({ clientX, clientY }: PointerEvent): void => {
    const { left = 0, top = 0 } = host.current?.getBoundingClientRect() ?? {};
    setCursor(chart.current?.nearest(clientX - left, clientY - top));
  };

  return (
    <figure class={`panel plot ${name} ${isLarge ? 'large' : ''}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {children}
        {isZoomed && (
          <button class="tool active" onClick={() => chart.current?.zoomTo(undefined)}>
            Show all
          </button>
        )}
        <button
          class="tool"
          aria-label="Save as image"
          onClick={() =>
            void chart.current?.atSize(...IMAGE_SIZE_PX, (canvas) => saveImage(figure, canvas))
          }
        >
          PNG
        </button>
        <button class="tool" aria-label="Save as CSV" onClick={() => saveCsv(figure)}>
          CSV
        </button>
        <button
          class="tool"
          aria-label="Enlarge"
          aria-pressed={isLarge}
          onClick={() => setLarge(!isLarge)}
        >
          <Icon name={isLarge ? 'shrink' : 'enlarge'} />
        </button>
      </header>
      <ul class="legend">
        {legendOf(figure).map((key) => (
          <li key={key.name}>
            <svg
              viewBox="0 0 16 8"
              aria-hidden="true"
              style={{ color: `var(${variableOf(key.colour)})` }}
            >
              {key.mark === 'dots' ? (
                <circle cx={10} cy={4} r={3} />
              ) : (
                <path
                  d="M0 4h16"
                  stroke-width={key.isBroad ? 6 : 2}
                  stroke-dasharray={dashesOf(key).join(' ')}
                />
              )}
            </svg>
            {key.name}
          </li>
        ))}
      </ul>
      <div
        class="plot-area"
        role="application"
        aria-label={`${headingOf(y)} against ${headingOf(x)}. ${HELP}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onPointerMove={onPointerMove}
        onPointerLeave={() => setCursor(undefined)}
        onBlur={() => setCursor(undefined)}
      >
        <div class="plot-host" ref={host} />
        {cursor && <CursorReadout figure={figure} sample={cursor} chart={chart} />}
      </div>
    </figure>
  );
}
