import { InputError } from '../../src/errors.js';
import { listOf } from '../../src/text.js';
import type { BenchDescription } from '../instrument.js';
import { outputsOf, sensorsOf } from '../rig.js';
import type { GeneratorName, OscilloscopeName } from '../scpi-bench/models.js';
import type { ScopeWiring } from '../scpi-bench/oscilloscopes/model.js';
import { closingOnFailure } from '../transports/link.js';
import { KepcoStandIn } from './controllers/kepco-bop.js';
import { Oven } from './controllers/oven.js';
import { especStandIn, weissStandIn } from './controllers/text-chambers.js';
import { watlowF4StandIn, watlowF4tStandIn } from './controllers/watlow.js';
import { GeneratorStandIn } from './instruments/generators.js';
import { type Load, LOOP_BACK, specimenLoad } from './instruments/load.js';
import { OSCILLOSCOPE_STAND_INS } from './instruments/oscilloscopes.js';
import { Player } from './instruments/player.js';
import { RedPitayaStandIn } from './instruments/red-pitaya.js';
import { listen, type Listening, LOOPBACK, type StandIn } from './serve.js';

export interface EmulationOptions {
  /** What an instrument drives. Where its rig is a simulated one, that one's options count too. */
  bench: BenchDescription;
  /** Wire the output straight to the inputs, in place of the bench. */
  isLoopBack: boolean;
  /** The first port; a second device takes the next. 0 for any free ones. */
  port: number;
  generator: GeneratorName;
  oscilloscope: OscilloscopeName;
}

/** The part of a test file's `rig` that reaches the stand-in. */
type RigPart =
  | { instrument: { driver: string; options: object } }
  | { amplifier: { control: object } }
  | { chamber: object };

interface Emulation {
  rig: RigPart;
  /** Such as "127.0.0.1:5000". */
  addresses: string[];
  close(): Promise<void>;
}

type Serve = (standIn: StandIn) => Promise<{ host: string; port: number }>;
type Start = (serve: Serve, options: EmulationOptions, driver: string) => Promise<RigPart>;

const RED_PITAYA_INPUTS = 2;
const SCOPE_CHANNELS = 4;

const chamber =
  (standInFor: (oven: Oven) => StandIn): Start =>
  async (serve, _, driver) => ({ chamber: { driver, ...(await serve(standInFor(new Oven()))) } });

const STAND_INS: Record<string, Start> = {
  async 'red-pitaya'(serve, options, driver) {
    inputsNeeded(options, driver, RED_PITAYA_INPUTS);
    const { driver: named, options: given } = options.bench.rig.instrument;
    const jumpers =
      named === driver && Array.isArray(given.jumpers) ? given.jumpers.map(String) : ['LV', 'LV'];
    const { device } = new RedPitayaStandIn(loadOf(options), { jumpers });
    return { instrument: { driver, options: { ...(await serve(device.standIn)), jumpers } } };
  },
  async 'scpi-bench'(serve, options, driver) {
    const generator = new GeneratorStandIn(options.generator, new Player(loadOf(options)));
    const inputs = inputsNeeded(options, driver, SCOPE_CHANNELS);
    const wiring: ScopeWiring = {
      channels: Array.from({ length: inputs }, (_, input) => input + 1),
      trigger: inputs < SCOPE_CHANNELS ? inputs + 1 : 'external',
    };
    const scope = OSCILLOSCOPE_STAND_INS[options.oscilloscope](generator, wiring);
    const reached = {
      generator: { model: options.generator, ...(await serve(generator.device.standIn)) },
      oscilloscope: { model: options.oscilloscope, ...(await serve(scope.standIn)), ...wiring },
    };
    return { instrument: { driver, options: reached } };
  },
  async 'kepco-bop'(serve, _, driver) {
    const { standIn } = new KepcoStandIn({ family: '1kw' });
    return { amplifier: { control: { driver, family: '1kw', ...(await serve(standIn)) } } };
  },
  'watlow-f4': chamber(watlowF4StandIn),
  'watlow-f4t': chamber(watlowF4tStandIn),
  espec: chamber(especStandIn),
  weiss: chamber(weissStandIn),
};

export const EMULATED_DRIVERS = Object.keys(STAND_INS);

/** Start the stand-in for a driver, on loopback. */
export async function emulate(driver: string, options: EmulationOptions): Promise<Emulation> {
  if (!EMULATED_DRIVERS.includes(driver)) {
    throw new InputError(
      `There is no networked stand-in for "${driver}". Name ${listOf(EMULATED_DRIVERS, 'or')}, or rehearse with the driver simulated.`,
    );
  }
  const servers: Listening[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(servers.map((server) => server.close()));
  };
  const serve: Serve = async (standIn) => {
    const server = await listen(standIn, options.port && options.port + servers.length);
    servers.push(server);
    return { host: LOOPBACK, port: server.port };
  };
  const rig = await closingOnFailure({ close }, () => STAND_INS[driver](serve, options, driver));
  return { rig, addresses: servers.map(({ port }) => `${LOOPBACK}:${port}`), close };
}

/** Refuses a rig that the instrument has too few channels for. */
function inputsNeeded({ bench: { rig } }: EmulationOptions, driver: string, most: number): number {
  const outputs = 1 + Math.max(...outputsOf(rig));
  const inputs = 1 + Math.max(...sensorsOf(rig).map(({ input }) => input));
  if (outputs === 1 && inputs <= most) return inputs;
  throw new InputError(
    `This rig needs ${outputs} output(s) and ${inputs} inputs, and ${driver} has 1 and at most ${most}. Renumber rig.channels from 0, or use ni-daqmx and rehearse with the driver simulated.`,
  );
}

function loadOf({ bench, isLoopBack }: EmulationOptions): Load {
  const { driver, options } = bench.rig.instrument;
  return isLoopBack ? LOOP_BACK : specimenLoad(bench, driver === 'simulated' ? options : {});
}
