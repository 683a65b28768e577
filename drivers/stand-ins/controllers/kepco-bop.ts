import {
  type Call,
  choiceOf,
  isOn,
  numberOf,
  Refusal,
  ScpiDevice,
  textOf,
} from '../scpi-device.js';
import type { StandIn } from '../serve.js';

const RATING = { VOLTage: 36, CURRent: 28 };
const MAX_LINE_CHARACTERS = 127;
const [XON, XOFF, NAK, ESCAPE] = ['\x11', '\x13', '\x15', '\x1b'];

export interface KepcoUnit {
  family: '1kw' | 'linear';
  xonXoff?: boolean;
  echo?: boolean;
}

/** A BOP 36-28 as a careless last user left it: on, in current mode, with an external limit. */
export class KepcoStandIn {
  readonly device: ScpiDevice;
  isOn = true;

  constructor(private readonly unit: KepcoUnit) {
    const model = unit.family === '1kw' ? 'BOP1KW 36-28' : 'BOP 36-28 BIT 4886';
    const device = new ScpiDevice(`KEPCO,${model},STAND-IN,4.07`, { command: '\n', reply: '\r\n' });
    this.device = device;
    const level = (header: string, rating: number, initial: number): void => {
      device.store(header, initial);
      device.on({
        [header]: (call) =>
          device.store(header, numberOf(withDigitsDropped(call), -rating, rating)),
        [`${header}?`]: () => device.number(header).toExponential(4).toUpperCase(),
      });
    };
    device.store('FUNCtion:MODE', 1);
    device.on({
      'FUNCtion:MODE': (call) =>
        device.store('FUNCtion:MODE', Number(choiceOf(call, ['VOLT', 'CURR']) === 'CURR')),
      'FUNCtion:MODE?': () => device.value('FUNCtion:MODE'),
      OUTPut: (call) => void (this.isOn = isOn(call)),
      'OUTPut?': () => Number(this.isOn),
    });
    for (const [quantity, rating] of Object.entries(RATING)) {
      level(quantity, rating, 1);
      if (unit.family === 'linear') continue;
      level(`${quantity}:PROTect`, 1.01 * rating, rating);
      device.on({
        [`${quantity}:PROTect?`]: () => {
          const limit = device.number(`${quantity}:PROTect`).toExponential(4).toUpperCase();
          return `${limit},${limit}`;
        },
      });
      device.keep({ [`${quantity}:PROTect:MODE`]: ['EXT', 'FIX', 'LESS'] });
    }
    if (unit.family === 'linear') return;
    device.keep({ 'VOLTage:MODE': ['FIX', 'EXT', 'GAIN'], 'SYSTem:REMote': ['OFF', 'ON'] });
    device.on({ 'STATus:QUEStionable:CONDition?': () => 2, 'STATus:QUEStionable?': () => 0 });
  }

  /** A hardware fault, such as 10101 for overheating. */
  trip(code: number): void {
    this.isOn = false;
    this.device.queueError(new Refusal(code, 'Hardware fault'));
  }

  readonly standIn: StandIn = (peer) => {
    const { xonXoff = true, echo = false } = this.unit;
    let line = '';
    let isBusy = false;
    return (bytes) => {
      for (const character of bytes.toString('latin1')) {
        if (isBusy) {
          this.device.queueError(new Refusal(-400, 'Query error'));
          peer.reply(NAK);
          return;
        }
        if (echo) peer.reply(character);
        if (character === ESCAPE) line = '';
        else if (character !== '\n' && character !== '\r')
          line = (line + character).slice(0, MAX_LINE_CHARACTERS);
        else {
          const reply = this.device.answer(line, new Map()) ?? '';
          line = '';
          peer.reply(xonXoff ? XOFF + reply : reply);
          isBusy = xonXoff;
          if (!isBusy) continue;
          setImmediate(() => {
            isBusy = false;
            peer.reply(XON);
          });
        }
      }
    };
  };
}

/** It reads four digits before the point and eight after, and says nothing of the rest. */
function withDigitsDropped(call: Call): Call {
  const kept = textOf(call).replace(/\d{5,}(?=[.E]|$)/, (digits, at: number, text: string) =>
    text[at - 1] === '.' ? digits.slice(0, 8) : digits.slice(-4),
  );
  return { ...call, args: [kept] };
}
