const NORMAL_QUANTILE = 1.959963984540054;
const SERIES_FREEDOM = 30;
const INTERVALS = 200;

/** Student's t for 95 % on both sides. The degrees of freedom, 1 or more, need not be whole. */
export function coverageFactorOf(freedom: number): number {
  if (freedom >= SERIES_FREEDOM) {
    // Abramowitz and Stegun, 26.7.5.
    const z = NORMAL_QUANTILE ** 2;
    const terms = [
      1,
      (z + 1) / 4,
      ((5 * z + 16) * z + 3) / 96,
      (((3 * z + 19) * z + 17) * z - 15) / 384,
      ((((79 * z + 776) * z + 1482) * z - 1920) * z - 945) / 92160,
    ];
    return NORMAL_QUANTILE * terms.reduceRight((sum, term) => sum / freedom + term);
  }
  // With t = √ν·tan θ the density is cos^(ν − 1) θ, and Newton's method rises to the quantile.
  const density = (angle: number): number => Math.cos(angle) ** (freedom - 1);
  let half = integral((angle) => Math.cos(angle) ** (freedom + 3), Math.PI / 2);
  for (const power of [freedom + 3, freedom + 1]) half *= power / (power - 1);
  let angle = 0;
  for (let i = 0; i < 10; i++) angle += (0.95 * half - integral(density, angle)) / density(angle);
  return Math.sqrt(freedom) * Math.tan(angle);
}

/** Simpson's rule from zero. */
function integral(of: (x: number) => number, to: number): number {
  let sum = of(0) + of(to);
  for (let i = 1; i < INTERVALS; i++) sum += (i % 2 ? 4 : 2) * of((i * to) / INTERVALS);
  return (sum * to) / (3 * INTERVALS);
}
