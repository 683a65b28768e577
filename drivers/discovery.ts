import { messageOf } from '../src/errors.js';
import { listBoards } from './ni-daqmx/board.js';
import { loadSerialPort } from './transports/serial.js';

export interface Found {
  devices: { name: string; model: string }[];
  /** Why the list could not be made. */
  problem?: string;
}

/** What this computer itself has. Nothing is opened, and no network is searched. */
export async function findLocalDevices(): Promise<{ serialPorts: Found; niBoards: Found }> {
  return { serialPorts: await found(listSerialPorts), niBoards: await found(listBoards) };
}

async function found(list: () => Promise<Found['devices']>): Promise<Found> {
  try {
    return { devices: await list() };
  } catch (error) {
    return { devices: [], problem: messageOf(error) };
  }
}

async function listSerialPorts(): Promise<Found['devices']> {
  const { SerialPort } = await loadSerialPort();
  const ports = await SerialPort.list().catch((error: unknown) => {
    const remedy = process.platform === 'linux' ? 'Install udev, or give' : 'Give';
    throw new Error(
      `Serial ports cannot be listed (${messageOf(error)}). ${remedy} the port's name yourself.`,
    );
  });
  return ports.map(({ path, manufacturer = '' }) => ({ name: path, model: manufacturer }));
}
