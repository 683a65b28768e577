// Drives a running app: measures a ring, fits a card and prints it for FEMM.
//
//   fluxbench app --no-open
//   node examples/app-script.mjs 'http://127.0.0.1:PORT/?token=TOKEN'
import { EventEmitter, once } from 'node:events';
import { WebSocket } from 'ws';

const address = process.argv[2] ?? '';
if (!address.startsWith('http://')) {
  console.error('Give the address that fluxbench app printed.');
  process.exit(2);
}

const socket = new WebSocket(address.replace('http', 'ws'));
const heard = new EventEmitter();
let lastId = 0;

socket.on('message', (data) => {
  const message = JSON.parse(data);
  if (message.type === 'reply' || message.type === 'error')
    heard.emit(`reply ${message.id}`, message);
  if (message.type === 'status' && message.status.ending)
    heard.emit('ended', message.status.ending);
  if (message.type === 'point') {
    const { frequencyHz, targetBPeakT, lossWPerKg } = message.point.result;
    console.error(`${frequencyHz} Hz, ${targetBPeakT} T: ${lossWPerKg?.toPrecision(4)} W/kg`);
  }
});

async function ask(type, fields) {
  const id = ++lastId;
  socket.send(JSON.stringify({ id, type, ...fields }));
  const [{ result, error }] = await once(heard, `reply ${id}`);
  if (error) throw new Error(error.message);
  return result;
}

try {
  await once(socket, 'open');
  const { templates } = await ask('catalogue');
  const test = { ...templates.ring, protocol: { frequenciesHz: [50, 200], bPeakT: [0.5, 1, 1.5] } };

  const ended = once(heard, 'ended');
  const run = await ask('run.start', { test, name: 'scripted' });
  const [{ outcome, reason }] = await ended;
  if (outcome !== 'finished') throw new Error(reason);

  const card = await ask('fit', { paths: [run.path], options: { model: ['steinmetz'] } });
  const { text } = await ask('card.export', { path: card.path, format: 'femm' });
  console.log(text);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  socket.close();
}
