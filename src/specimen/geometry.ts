/** A specimen reduced to what turns volts and amperes into B and H. */
export interface Geometry {
  pathLengthM: number;
  /** Of the magnetic material alone: the stacking factor is already in it. */
  areaM2: number;
  primaryTurns: number;
  secondaryTurns: number;
  /** What the secondary winding gives: J where a mutual inductor takes the air flux out. */
  senses: 'B' | 'J';
  /** How the path and the area were found, since conventions differ by several per cent. */
  convention: string;
  densityKgPerM3?: number;
  activeMassKg?: number;
  thicknessM?: number;
}

/** That of any fixture. Where H comes only from coils there is no path or primary, and the secondary is a B coil. */
export type SpecimenGeometry = Omit<Geometry, 'pathLengthM' | 'primaryTurns'> & Partial<Geometry>;
