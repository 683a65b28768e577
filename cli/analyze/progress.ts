import type { ReadingOptions } from '../../src/formats/options.js';
import type { Terminal } from '../terminal.js';

// From this size on, reading takes long enough for a log file to want its progress too.
const LARGE_FILE_BYTES = 20e6;

export function progressOn(terminal: Terminal): ReadingOptions['onProgress'] {
  let quarter = 0;
  return ({ file, bytesRead, sizeBytes }) => {
    if (sizeBytes < LARGE_FILE_BYTES) return;
    const text = `Reading ${file}: ${Math.floor((100 * bytesRead) / sizeBytes)} %`;
    const before = quarter;
    quarter = Math.floor((4 * bytesRead) / sizeBytes);
    if (quarter > before) terminal.note(text);
    else terminal.status(text);
  };
}
