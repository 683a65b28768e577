export const MU0_H_PER_M = 4e-7 * Math.PI;

/** Root mean square over mean rectified value, for a sine. */
export const SINE_FORM_FACTOR = Math.PI / (2 * Math.SQRT2);

/** No alloy saturates higher. */
export const HIGHEST_SATURATION_T = 2.45;

export const RADIANS_PER_DEGREE = Math.PI / 180;
