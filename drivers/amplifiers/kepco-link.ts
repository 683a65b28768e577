import { MeasurementError } from '../../src/errors.js';
import { Link } from '../transports/link.js';
import type { Transport } from '../transports/transport.js';
import type { Wire } from '../transports/wire.js';

const ESCAPE = '\x1b';
const XON = '\x11';
const XOFF = '\x13';
const NAK = '\x15';
const MAX_REPLY_BYTES = 1024;

/** The BOP's serial line: XON/XOFF after each command, and with it perhaps an echo or a prompt. */
export class KepcoLink {
  readonly subject: string;
  private readonly link: Link;

  constructor(
    transport: Transport,
    private readonly hasXonXoff: boolean,
  ) {
    // The escape empties the unit's input buffer of anything left from before.
    this.link = new Link(transport, 'Kepco BOP', { first: ESCAPE });
    this.subject = this.link.subject;
  }

  send(command: string): Promise<void> {
    return this.link.exchange(async (wire) => {
      await this.converse(wire, command);
    });
  }

  /** `parse` gives undefined for a reply that it cannot read. */
  ask<T>(query: string, parse: (reply: string) => T | undefined): Promise<T> {
    return this.link.exchange(async (wire) => {
      const reply = await this.converse(wire, query);
      const value = parse(reply);
      if (value === undefined) throw wire.garbled(reply);
      return value;
    });
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private async converse(wire: Wire, command: string): Promise<string> {
    wire.send(`${command}\n`);
    let isHeld = this.hasXonXoff;
    let reply = '';
    let line = '';
    for (let count = 0; isHeld || (command.endsWith('?') && reply === ''); count++) {
      if (count > MAX_REPLY_BYTES) throw wire.garbled(line);
      const character = (await wire.bytes(1)).toString('latin1');
      if (character === NAK) {
        throw new MeasurementError(
          `${this.subject} lost characters of "${command}". Lower the baud rate, and check the cable.`,
        );
      }
      if (character === XON || character === XOFF) isHeld = character === XOFF;
      else if (character !== '\r' && character !== '\n') line += character;
      else {
        const text = line.replaceAll(ESCAPE, '').replace(/^[!>\s]+/, '');
        if (text !== '' && text !== command) reply = text;
        line = '';
      }
    }
    return reply;
  }
}
