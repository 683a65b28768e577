export interface Complex {
  re: number;
  im: number;
}

export const polar = (size: number, angleRad: number): Complex => ({
  re: size * Math.cos(angleRad),
  im: size * Math.sin(angleRad),
});

export function sizeOf({ re, im }: Complex): number {
  const square = re * re + im * im;
  // Math.hypot is slow, and is needed only where a square leaves the range of a double.
  return square > 1e-290 && square < Infinity ? Math.sqrt(square) : Math.hypot(re, im);
}

/** a + factor·b */
export const plus = (a: Complex, b: Complex, factor = 1): Complex => ({
  re: a.re + factor * b.re,
  im: a.im + factor * b.im,
});

export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

export function over(a: Complex, b: Complex): Complex {
  const square = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / square, im: (a.im * b.re - a.re * b.im) / square };
}

export function turned(value: Complex, angleRad: number): Complex {
  return times(value, polar(1, angleRad));
}
