/** The control port of a power amplifier. The waveform itself goes through its analogue input. */
export interface Amplifier {
  /** Set the mode and the limits, with the output off. */
  configure(settings: { mode: 'voltage' | 'current'; currentLimitA: number }): Promise<void>;
  /** Called with the drive at zero. */
  enable(): Promise<void>;
  /** Output off. Safe to call at any time, and again. */
  disable(): Promise<void>;
  /** Asked once an update. A `fault`, in one sentence, stops the run. `raw` is journalled when it changes. */
  status(): Promise<{ fault?: string; raw?: string }>;
  close(): Promise<void>;
}
