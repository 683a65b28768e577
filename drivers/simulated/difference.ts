/** The second-order backward difference of one quantity: its rate is (value − rest)·3/(2·step). */
export class Difference {
  value = 0;
  rest = 0;

  accept(value: number): void {
    this.rest = (4 * value - this.value) / 3;
    this.value = value;
  }
}
