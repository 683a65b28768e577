import type { ThermalProperties } from './materials.js';
import type { BenchSettings } from './options.js';

const REFERENCE_C = 23;

/** The temperature of a specimen, and what it does to the material. */
export class Warmth {
  ambientC = REFERENCE_C;
  temperatureC = REFERENCE_C;
  protected heatJPerM3 = 0;
  protected staticScale = 1;
  /** Against that at the reference temperature. The dynamic field depends on its product with Ḃ. */
  protected conductivity = 1;
  protected rootOfConductivity = 1;

  constructor(
    private readonly thermal: ThermalProperties,
    private readonly cooling: Pick<BenchSettings['specimen'], 'selfHeating' | 'coolingS'>,
  ) {}

  /** Turn the loss since the last call into temperature, and let it leak to the surroundings. */
  warm(elapsedS: number): void {
    const { thermal, cooling } = this;
    const riseK =
      this.temperatureC -
      this.ambientC +
      (cooling.selfHeating * this.heatJPerM3) / thermal.heatCapacityJPerM3K;
    this.temperatureC = this.ambientC + riseK * Math.exp(-elapsedS / cooling.coolingS);
    this.heatJPerM3 = 0;
    const aboveReferenceK = this.temperatureC - REFERENCE_C;
    this.conductivity = Math.exp(-thermal.resistivityRisePerK * aboveReferenceK);
    this.rootOfConductivity = Math.sqrt(this.conductivity);
    this.staticScale = Math.exp(thermal.staticFieldRisePerK * aboveReferenceK);
  }
}
