import type { VNode } from 'preact';
import { settingText } from '../controls/numbers.js';
import { numberAt } from '../forms/paths.js';
import { Dimension } from './symbols.js';

interface SketchProps {
  /** A size as typed, if it is one. */
  size: (...path: string[]) => number | undefined;
  isThreePhase?: boolean;
}

const SKETCHES: Record<string, ((props: SketchProps) => VNode) | undefined> = {
  ring: Ring,
  core: Core,
  epstein: Epstein,
  sst: SingleSheet,
  rotational: Rotational,
};

export function SpecimenSketch(props: {
  fixture: string;
  specimen: unknown;
  isThreePhase: boolean;
}): VNode | null {
  const Sketch = SKETCHES[props.fixture];
  if (!Sketch) return null;
  return (
    <svg class="drawing" viewBox="0 0 392 134" role="img" aria-label={`Sketch: ${props.fixture}`}>
      <Sketch
        size={(...path) => numberAt(props.specimen, path)}
        isThreePhase={props.isThreePhase}
      />
    </svg>
  );
}

const mm = (value: number | undefined): string => `${settingText(value, 4)} mm`;
const within = (value: number, least: number, most: number): number =>
  Math.min(most, Math.max(least, value || least));

/** Turns of wire across a limb, side by side. */
function turnsAcross(
  x: number,
  y: number,
  count: number,
  span: number,
  isUpright: boolean,
): string {
  return Array.from({ length: count }, (_, i) =>
    isUpright ? `M${x + 5 * i} ${y}v${span}` : `M${x} ${y + 5 * i}h${span}`,
  ).join('');
}

function Turns({ size, fallback }: SketchProps & { fallback?: number }): VNode {
  return (
    <>
      <text class="primary" x={4} y={70}>
        N₁ {settingText(size('primaryTurns') ?? fallback)}
      </text>
      <text class="secondary" x={4} y={86}>
        N₂ {settingText(size('secondaryTurns') ?? fallback)}
      </text>
    </>
  );
}

function Ring({ size }: SketchProps): VNode {
  const [x, y, outer] = [140, 76, 50];
  const perMm = (2 * outer) / (size('outerDiameterMm') ?? NaN);
  const inner = within(((size('innerDiameterMm') ?? NaN) * perMm) / 2, 8, outer - 2);
  const height = within((size('heightMm') ?? NaN) * perMm, 3, 96);
  const winding = (about: number): string =>
    Array.from({ length: 11 }, (_, i) => {
      const angle = about + (i - 5) * 0.15;
      const at = (radius: number): string =>
        `${x + radius * Math.cos(angle)} ${y + radius * Math.sin(angle)}`;
      return `M${at(inner - 3)}L${at(outer + 3)}`;
    }).join('');
  const top = y - height / 2;
  return (
    <>
      <circle
        class="steel-band"
        cx={x}
        cy={y}
        r={(outer + inner) / 2}
        stroke-width={outer - inner}
      />
      <circle class="edge" cx={x} cy={y} r={outer} />
      <circle class="edge" cx={x} cy={y} r={inner} />
      <path class="winding primary" d={winding(Math.PI)} />
      <path class="winding secondary" d={winding(0)} />
      <Dimension
        from={{ x: x - outer, y: 17 }}
        to={{ x: x + outer, y: 17 }}
        text={`⌀ ${mm(size('outerDiameterMm'))}`}
      />
      <Dimension
        from={{ x: x - inner, y }}
        to={{ x: x + inner, y }}
        text={`⌀ ${mm(size('innerDiameterMm'))}`}
      />
      <rect class="edge" x={222} y={top} width={2 * outer} height={height} />
      <rect class="steel" x={222} y={top} width={outer - inner} height={height} />
      <rect class="steel" x={222 + outer + inner} y={top} width={outer - inner} height={height} />
      <Dimension
        from={{ x: 332, y: top }}
        to={{ x: 332, y: top + height }}
        text={mm(size('heightMm'))}
      />
      <Turns size={size} />
    </>
  );
}

function Core({ size }: SketchProps): VNode {
  return (
    <>
      <path class="steel" fill-rule="evenodd" d="M90 14h150v110h-150zM116 40h98v58h-98z" />
      <rect class="flux" x={103} y={27} width={124} height={84} rx={10} />
      <path class="winding primary" d={turnsAcross(86, 49, 9, 34, false)} />
      <path class="winding secondary" d={turnsAcross(210, 49, 9, 34, false)} />
      <text x={165} y={72} text-anchor="middle">
        path {mm(size('pathLengthMm'))}
      </text>
      <rect class="steel" x={300} y={50} width={26} height={34} />
      <text x={313} y={102} text-anchor="middle">
        area {settingText(size('areaMm2'))} mm²
      </text>
      <Turns size={size} />
    </>
  );
}

function Epstein({ size }: SketchProps): VNode {
  const limbs = (start: number, count: number): string =>
    [32, 104].map((y) => turnsAcross(113 + start, y, count, 20, true)).join('') +
    [94, 166].map((x) => turnsAcross(x, 51 + start, count, 20, false)).join('');
  return (
    <>
      <path class="steel" d="M86 35h108v14h-108zM86 107h108v14h-108z" />
      <path class="steel" d="M97 24h14v108h-14zM169 24h14v108h-14z" />
      <path class="winding primary" d={limbs(4, 5)} />
      <path class="winding secondary" d={limbs(30, 5)} />
      <Dimension from={{ x: 86, y: 16 }} to={{ x: 194, y: 16 }} text={mm(size('stripLengthMm'))} />
      <text x={230} y={62}>
        {settingText(size('strips'))} strips, {mm(size('stripWidthMm') ?? 30)} wide
      </text>
      <text x={230} y={78}>
        {settingText(size('massG'))} g in all
      </text>
      <text class="soft" x={230} y={94}>
        Double-lapped corners
      </text>
      <Turns size={size} fallback={700} />
    </>
  );
}

function SingleSheet({ size }: SketchProps): VNode {
  return (
    <>
      <path
        class="case"
        d="M100 74v-44h190v44h-16v-28h-158v28zM100 80v44h190v-44h-16v28h-158v-28z"
      />
      <rect class="steel" x={92} y={74} width={206} height={6} />
      <path class="winding primary" d={turnsAcross(128, 68, 13, 18, true)} />
      <path class="winding secondary" d={turnsAcross(200, 68, 13, 18, true)} />
      <Dimension from={{ x: 92, y: 17 }} to={{ x: 298, y: 17 }} text={mm(size('lengthMm'))} />
      <Dimension
        from={{ x: 116, y: 62 }}
        to={{ x: 274, y: 62 }}
        text={`path ${mm(size('pathLengthMm') ?? 450)}`}
      />
      <text class="soft" x={298} y={44}>
        Yoke
      </text>
      <text x={304} y={81}>
        {mm(size('widthMm'))} wide
      </text>
      <Turns size={size} />
    </>
  );
}

function Rotational({ size, isThreePhase }: SketchProps): VNode {
  return (
    <>
      {(isThreePhase ? [0, 120, 240] : [0, 90, 180, 270]).map((angle) => (
        <g
          key={angle}
          transform={`translate(130 67) rotate(${angle}) scale(${isThreePhase ? 0.93 : 1})`}
        >
          <path class="case" d="M36 -22l8 -6h21v56h-21l-8 -6z" />
          <path class="winding primary" d={turnsAcross(49, -31, 3, 62, true)} />
        </g>
      ))}
      {isThreePhase ? (
        <circle class="steel" cx={130} cy={67} r={30} />
      ) : (
        <rect class="steel" x={98} y={35} width={64} height={64} />
      )}
      <path class="winding secondary" d="M114 67h32M130 51v32" />
      <rect class="flux" x={119} y={56} width={22} height={22} />
      <text x={202} y={71}>
        x
      </text>
      <text x={isThreePhase ? 136 : 166} y={12}>
        y
      </text>
      <text class="secondary" x={226} y={52}>
        B coils: {settingText(size('bCoil', 'turns'))} turns, {mm(size('bCoil', 'widthMm'))}
      </text>
      <text x={226} y={70}>
        H coils on the surface
      </text>
      <text x={226} y={88}>
        Sheet {mm(size('thicknessMm'))} thick
      </text>
    </>
  );
}
