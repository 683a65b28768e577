import type { VNode } from 'preact';

interface At {
  x: number;
  y: number;
}

export function Ground({ x, y }: At): VNode {
  return <path class="wire" d={`M${x} ${y}v3m-6 0h12m-10 2.5h8m-6 2.5h4`} />;
}

export function Junction({ x, y }: At): VNode {
  return <circle class="junction" cx={x} cy={y} r={2.2} />;
}

/** Downward from the point. */
export function Coil({ x, y, length, role }: At & { length: number; role: string }): VNode {
  const turn = length / Math.round(length / 7);
  const turns = `a${turn / 2 + 1} ${turn / 2} 0 0 1 0 ${turn}`.repeat(Math.round(length / turn));
  return <path class={`winding ${role}`} d={`M${x} ${y}${turns}`} />;
}

/** A box on a wire, centred on the point. */
export function Block({ x, y, width, text }: At & { width: number; text: string }): VNode {
  return (
    <>
      <rect class="part" x={x - width / 2} y={y - 8} width={width} height={16} rx={2} />
      <text x={x} y={y + 3.5} text-anchor="middle">
        {text}
      </text>
    </>
  );
}

/** A dimension line with its figure, along x or y. */
export function Dimension({ from, to, text }: { from: At; to: At; text: string }): VNode {
  const isUpright = from.x === to.x;
  const tick = isUpright ? 'm-4 0h8m-4 0' : 'm0 -4v8m0 -4';
  const [x, y] = [(from.x + to.x) / 2, (from.y + to.y) / 2];
  return (
    <>
      <path class="dimension" d={`M${from.x} ${from.y}${tick}L${to.x} ${to.y}${tick}`} />
      <text
        x={isUpright ? x + 7 : x}
        y={isUpright ? y + 3.5 : y - 5}
        text-anchor={isUpright ? 'start' : 'middle'}
      >
        {text}
      </text>
    </>
  );
}
