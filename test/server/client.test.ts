import { expect, test, vi } from 'vitest';
import { Client } from '../../server/client.js';

function stalledSocket() {
  const sent: { text: string; done?: () => void }[] = [];
  const socket = {
    bufferedAmount: 0,
    terminate: vi.fn(),
    send: (text: string, done?: () => void) => void sent.push({ text, done }),
  };
  return { socket, sent, client: new Client(socket as never) };
}

test('a slow client gets every event, but only the newest live frame', () => {
  const { client, sent } = stalledSocket();
  for (let frame = 1; frame <= 1000; frame++) client.sendLive(`frame ${frame}`);
  client.send('point');
  sent[0].done?.();
  sent[2].done?.();
  client.sendLive('next');
  expect(sent.map(({ text }) => text)).toEqual(['frame 1', 'point', 'frame 1000', 'next']);
});

test('a client that has stopped reading is let go', () => {
  const { client, socket, sent } = stalledSocket();
  socket.bufferedAmount = 1e9;
  client.send({ type: 'files' });
  expect(socket.terminate).toHaveBeenCalled();
  expect(sent).toEqual([]);
});
