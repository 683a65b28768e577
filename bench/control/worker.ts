import { JOBS } from './suite.js';

process.on('message', (index: number) => {
  void JOBS[index]().then((result) => process.send?.(result));
});
