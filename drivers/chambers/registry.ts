import { z } from 'zod';
import { transportFor } from '../transports/connection.js';
import { closingOnFailure } from '../transports/link.js';
import { ModbusRegisters } from '../transports/modbus.js';
import { tcpTransport } from '../transports/tcp.js';
import type { AskOperator, Chamber } from './chamber.js';
import { Espec, ESPEC_PORT, especSchema } from './espec.js';
import { ManualChamber, manualSchema } from './manual.js';
import { WatlowF4, watlowF4Schema } from './watlow-f4.js';
import { WatlowF4t, watlowF4tSchema } from './watlow-f4t.js';
import { Weiss, WEISS_PORT, weissSchema } from './weiss.js';

/** The key `rig.chamber`. */
export const chamberSchema = z.discriminatedUnion('driver', [
  watlowF4Schema,
  watlowF4tSchema,
  especSchema,
  weissSchema,
  manualSchema,
]);

type ChamberConfig = z.infer<typeof chamberSchema>;

export const CHAMBER_SUMMARIES: Record<ChamberConfig['driver'], string> = {
  'watlow-f4': 'Watlow F4, over Modbus RTU or TCP',
  'watlow-f4t': 'Watlow F4T, over Modbus RTU or TCP',
  espec: 'Espec P300 or SCP-220, over serial or TCP',
  weiss: 'Weiss or Vötsch with SimServ, over TCP',
  manual: 'any oven or bath, set and read by the operator',
};

/** Reads the temperature once, so that a chamber out of reach is found before the run starts. */
export async function openChamber(config: ChamberConfig, ask: AskOperator): Promise<Chamber> {
  const chamber = chamberFor(config, ask);
  if (!chamber.isManual) await closingOnFailure(chamber, () => chamber.readTemperature());
  return chamber;
}

function chamberFor(config: ChamberConfig, ask: AskOperator): Chamber {
  switch (config.driver) {
    case 'watlow-f4':
      return new WatlowF4(new ModbusRegisters(config, 'Watlow F4'), config);
    case 'watlow-f4t':
      return new WatlowF4t(new ModbusRegisters(config, 'Watlow F4T'), config);
    case 'espec':
      return new Espec(transportFor(config, ESPEC_PORT), config);
    case 'weiss':
      return new Weiss(tcpTransport(config.host, config.port ?? WEISS_PORT, config.timeoutS));
    case 'manual':
      return new ManualChamber(ask);
  }
}
