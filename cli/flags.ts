import { InvalidArgumentError } from 'commander';

export function finiteNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError('Give a number, such as 1.5.');
  return value;
}

export function positiveNumber(text: string): number {
  const value = finiteNumber(text);
  if (value <= 0) throw new InvalidArgumentError('Give a number above zero.');
  return value;
}

export function portNumber(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 0 to 65535.');
}

export function celsius(text: string): number {
  const value = finiteNumber(text);
  if (value <= -273.15) throw new InvalidArgumentError('Give a temperature above −273.15 °C.');
  return value;
}

const LARGEST_T = 5;

/** A flux density. One past any material's is in another unit. */
export function tesla(numberOf: (text: string) => number): (text: string) => number {
  return (text) => {
    const value = numberOf(text);
    if (Math.abs(value) <= LARGEST_T) return value;
    throw new InvalidArgumentError(`Give it in tesla, up to ${LARGEST_T}.`);
  };
}
