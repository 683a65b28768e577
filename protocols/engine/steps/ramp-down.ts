import { amplitude, mean, scaled, shifted } from '../../../src/signal/samples.js';
import type { BenchCore } from '../bench-core.js';

const QUICK_SHARES = [0.75, 0.5, 0.25];

/** Take the drives to zero in a few steps. */
export async function rampDown(bench: BenchCore): Promise<void> {
  const { drivesV } = bench.outputs;
  if (drivesV === undefined) return;
  if (drivesV.some((driveV) => amplitude(driveV) > 0)) await fade(bench, QUICK_SHARES, false);
  await bench.outputs.rest();
}

/** Play each share of the present drives for a period. */
export async function fade(
  { outputs, inputs }: BenchCore,
  shares: readonly number[],
  keepsDc: boolean,
): Promise<void> {
  const { drivesV } = outputs;
  if (drivesV === undefined) return;
  for (const share of shares) {
    await outputs.play(
      ...drivesV.map((driveV) =>
        shifted(scaled(driveV, share), keepsDc ? (1 - share) * mean(driveV) : 0),
      ),
    );
    await inputs.wait(1);
  }
}
