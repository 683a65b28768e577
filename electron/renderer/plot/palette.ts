import type { Colour } from './figure.js';

const TRACES = 10;

export function variableOf(colour: Colour): string {
  if (typeof colour === 'number') return `--trace-${colour % TRACES}`;
  return colour === 'ink' ? '--text' : '--trace-faint';
}

type Palette = (variable: string) => string;

/** The present theme's colours, for a canvas. */
export function paletteNow(): Palette {
  const style = getComputedStyle(document.documentElement);
  const known = new Map<string, string>();
  return (variable) => {
    const value = known.get(variable) ?? style.getPropertyValue(variable);
    known.set(variable, value);
    return value;
  };
}
