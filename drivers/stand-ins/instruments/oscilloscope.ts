import { clamp, mean } from '../../../src/signal/samples.js';
import type { ScopeWiring } from '../../scpi-bench/oscilloscopes/model.js';
import { Refusal, ScpiDevice } from '../scpi-device.js';
import type { GeneratorStandIn } from './generators.js';
import { Noise } from './noise.js';

/** Its clock is not the generator's. */
const CLOCK_ERROR = 20e-6;
const NOISE_CODES = 0.6;
const SYNC_HIGH_V = 3.3;

const SCALE = 'CHANnel#:SCALe';
export const PROBE = 'CHANnel#:PROBe';
const OFFSET = 'CHANnel#:OFFSet';
const TRIGGER_SOURCE = 'TRIGger:EDGE:SOURce';

interface ScopeHardware {
  identity: string;
  bits: number;
  codesPerDivision: number;
  /** The name of the external trigger as a source, and the prefix of a channel's. */
  sourceNames: { external: string; channel: string };
}

/** What is on the screen once a capture has stopped. */
export interface Capture {
  points: number;
  intervalS: number;
  startS: number;
  /** Signed codes of a channel, and the volts at the probe's tip of each. */
  channel(channel: number): { codes: Int16Array; voltsPerCode: number; offsetV: number };
}

/** What every oscilloscope does, whatever it is called. It powers up set as its last user left it. */
export class ScopeCore {
  readonly device: ScpiDevice;
  isRunning = true;
  private capture: Capture | undefined;
  /** Status queries since it was armed. */
  private polls = 0;
  private armed: { spanS: number; points: number; isForced: boolean } | undefined;
  private readonly noise = new Noise();

  constructor(
    private readonly hardware: ScopeHardware,
    private readonly generator: GeneratorStandIn,
    private readonly wiring: ScopeWiring,
  ) {
    const { external, channel } = hardware.sourceNames;
    this.device = new ScpiDevice(hardware.identity);
    this.device.keep({
      [SCALE]: [1, 0.001, 100],
      [OFFSET]: [0.1, -100, 100],
      [PROBE]: [10, 0.01, 1000],
      'CHANnel#:COUPling': ['AC', 'DC'],
      'CHANnel#:INVert': ['OFF', 'ON', '0', '1'],
      [TRIGGER_SOURCE]: [...[1, 2, 3, 4].map((number) => `${channel}${number}`), external],
      'TRIGger:EDGE:LEVel': [0, -5, 5],
    });
  }

  arm(spanS: number, points: number, isForced = false): void {
    this.armed = { spanS, points, isForced };
    this.polls = 0;
  }

  force(): void {
    if (this.armed) this.armed.isForced = true;
  }

  /** Straight after arming it still says "stopped", of the capture before. */
  poll(): 'stopped' | 'waiting' {
    const { armed } = this;
    if (!armed) return this.isRunning ? 'waiting' : 'stopped';
    if (this.polls++ === 0 && !this.isRunning) return 'stopped';
    if (this.polls < 3 || !(armed.isForced || this.seesSync())) return 'waiting';
    this.capture = this.record(armed);
    this.armed = undefined;
    this.isRunning = false;
    return 'stopped';
  }

  /** The whole record can be read only while it is stopped. */
  stoppedCapture(): Capture {
    if (this.capture && !this.isRunning) return this.capture;
    throw new Refusal(-221, 'Settings conflict');
  }

  private seesSync(): boolean {
    const { external, channel } = this.hardware.sourceNames;
    const { trigger } = this.wiring;
    const levelV = this.device.number('TRIGger:EDGE:LEVel');
    return (
      this.generator.hasSync &&
      this.generator.player.isOn &&
      this.device.value(TRIGGER_SOURCE) ===
        (trigger === 'external' ? external : `${channel}${trigger}`) &&
      levelV > 0 &&
      levelV < SYNC_HIGH_V
    );
  }

  private record({ spanS, points, isForced }: NonNullable<ScopeCore['armed']>): Capture {
    const { device, hardware, noise } = this;
    const intervalS = spanS / points;
    const startS = -spanS / 2;
    const trace = this.generator.player.record(spanS / 2, spanS / 2, isForced ? undefined : 0);
    const half = 2 ** (hardware.bits - 1);
    const channels = [1, 2, 3, 4].map((channel) => {
      const input = this.wiring.channels.indexOf(channel);
      const voltsPerCode = device.number(SCALE, channel) / hardware.codesPerDivision;
      const offsetV = device.number(OFFSET, channel);
      if (input < 0) return { codes: new Int16Array(points), voltsPerCode, offsetV };
      const volts = trace(input, startS * (1 + CLOCK_ERROR), intervalS * (1 + CLOCK_ERROR), points);
      const blockedV = device.value('CHANnel#:COUPling', channel) === 'AC' ? mean(volts) : 0;
      const sign = ['ON', '1'].includes(device.value('CHANnel#:INVert', channel)) ? -1 : 1;
      const gain = sign * device.number(PROBE, channel);
      const codes = new Int16Array(points);
      for (let i = 0; i < points; i++) {
        const code = (gain * (volts[i] - blockedV) + offsetV) / voltsPerCode;
        codes[i] = clamp(Math.floor(code + NOISE_CODES * noise.next() + 0.5), -half, half - 1);
      }
      return { codes, voltsPerCode, offsetV };
    });
    return { points, intervalS, startS, channel: (channel) => channels[channel - 1] };
  }
}
