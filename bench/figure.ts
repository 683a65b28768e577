/** One measured figure. A benchmark is a module whose `measure()` returns some. */
export interface Figure {
  name: string;
  value: number;
  unit: string;
  /** Absent for a figure that is only reported. */
  target?: { atLeast?: number; atMost?: number };
}
