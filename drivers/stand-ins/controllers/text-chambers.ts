import { byLines, type StandIn } from '../serve.js';
import type { Oven } from './oven.js';

const SEPARATOR = '\xb6';

export function especStandIn(oven: Oven, address?: number): StandIn {
  const answer = (command: string): string => {
    const setPoint = /^TEMP, ?S(-?\d+\.\d)$/.exec(command);
    if (setPoint) return oven.set(Number(setPoint[1])) ? `OK:${command}` : 'NA:DATA OUT OF RANGE';
    const mode = /^MODE, ?(CONSTANT|STANDBY|OFF)$/.exec(command);
    if (mode) {
      oven.isRunning = mode[1] === 'CONSTANT';
      return `OK:${command}`;
    }
    switch (command) {
      case 'TEMP?':
        return [oven.read(), oven.setPointC, oven.highestC, oven.lowestC]
          .map((value) => value.toFixed(1))
          .join(',');
      case 'MON?':
        return `${oven.read().toFixed(1)},,${oven.isRunning ? 'CONSTANT' : 'STANDBY'},${Math.sign(oven.alarm)}`;
      case 'ALARM?':
        return oven.alarm === 0 ? '0' : `1,${oven.alarm}`;
      default:
        return 'NA:CMD_ERR';
    }
  };
  const prefix = address === undefined ? '' : `${address},`;
  return (peer) =>
    byLines('\r\n', (line) => {
      if (line.startsWith(prefix)) peer.reply(`${answer(line.slice(prefix.length))}\r\n`);
    });
}

export function weissStandIn(oven: Oven): StandIn {
  const readings: Record<string, (() => number) | undefined> = {
    11002: () => oven.setPointC,
    11004: () => oven.read(),
    11007: () => oven.lowestC,
    11009: () => oven.highestC,
  };
  const answer = ([command, chamber, variable, value]: string[]): (string | number)[] => {
    if (!/^\d{5}$/.test(command) || chamber !== '1' || variable !== '1') return ['read failed'];
    if (command === '11001') return [oven.set(Number(value)) ? 1 : -6];
    if (command === '14001') {
      oven.isRunning = value === '1';
      return [1];
    }
    const read = readings[command];
    return read ? [1, read().toFixed(4)] : [-5];
  };
  return (peer) =>
    byLines('\r', (line) => peer.reply(`${answer(line.split(SEPARATOR)).join(SEPARATOR)}\r\n`));
}
