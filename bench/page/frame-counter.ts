/**
 * Runs in the page before its own code. It keeps the live messages that arrive, and can feed them
 * to the page again at a set rate. A screen frame counts only if every plot was drawn anew in it.
 */
export const FRAME_COUNTER = `
const messages = [];
let socket;
window.WebSocket = class extends WebSocket {
  constructor(address) {
    super(address);
    socket = this;
    this.addEventListener('message', ({ data, isTrusted }) => {
      if (isTrusted && data.startsWith('{"type":"live"')) messages.push(data);
    });
  }
};

const drawn = new Set();
const { clearRect } = CanvasRenderingContext2D.prototype;
CanvasRenderingContext2D.prototype.clearRect = function (...box) {
  drawn.add(this.canvas);
  clearRect.apply(this, box);
};

window.feed = (perSecond) => {
  const recorded = [...messages];
  let next = 0;
  const send = () =>
    socket.dispatchEvent(new MessageEvent('message', { data: recorded[next++ % recorded.length] }));
  const timer = setInterval(send, 1000 / perSecond);
  window.endFeed = () => clearInterval(timer);
};

window.framesPerSecond = (seconds) =>
  new Promise((resolve) => {
    const plots = document.querySelectorAll('.live-plots canvas').length;
    const start = performance.now();
    let frames = 0;
    const count = () => {
      if (plots > 0 && drawn.size === plots) frames++;
      drawn.clear();
      const elapsedS = (performance.now() - start) / 1000;
      if (elapsedS < seconds) requestAnimationFrame(count);
      else resolve(frames / elapsedS);
    };
    drawn.clear();
    requestAnimationFrame(count);
  });
`;
