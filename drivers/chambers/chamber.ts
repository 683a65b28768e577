/** A temperature chamber around the specimen. The engine decides when it is stable. */
export interface Chamber {
  setTemperature(temperatureC: number, signal?: AbortSignal): Promise<void>;
  /** The measured temperature in °C. Rejects if the chamber reports a fault. */
  readTemperature(signal?: AbortSignal): Promise<number>;
  /** Leaves the set point as it is. */
  close(): Promise<void>;

  /** Lets time pass, for a chamber with a clock of its own. Without it the engine sleeps. */
  wait?(seconds: number): Promise<void>;
  /** An operator vouches for stability and soak, so the engine reads once and does not time out. */
  readonly isManual?: boolean;
}

/** Puts a question to the operator and returns the answer. */
export type AskOperator = (question: string, signal?: AbortSignal) => Promise<string>;
