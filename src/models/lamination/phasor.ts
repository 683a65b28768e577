/** The complex amplitude of a sine. */
export interface Phasor {
  re: number;
  im: number;
}

export const polar = (size: number, angleRad: number): Phasor => ({
  re: size * Math.cos(angleRad),
  im: size * Math.sin(angleRad),
});

export const sizeOf = ({ re, im }: Phasor): number => Math.hypot(re, im);

/** a + factor·b */
export const plus = (a: Phasor, b: Phasor, factor = 1): Phasor => ({
  re: a.re + factor * b.re,
  im: a.im + factor * b.im,
});

export const times = (a: Phasor, b: Phasor): Phasor => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

export function over(a: Phasor, b: Phasor): Phasor {
  const square = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / square, im: (a.im * b.re - a.re * b.im) / square };
}
