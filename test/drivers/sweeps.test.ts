/** Short sweeps. bench/drivers.bench.ts goes on into saturation. */

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { expectWithinPercent } from '../support/close.js';
import { need, needProgram, projectPath } from '../support/needs.js';

/** The oscilloscope has 8 bits. The loss must be within 0.5 % on all three. */
const PEAK_PERCENT = { 'ni-daqmx': 0.5, 'red-pitaya': 0.5, 'scpi-bench': 2 };

// Tens of thousands of round trips, which a busy machine stretches.
const patience = { timeout: 600_000 };

test(
  'a ring sweep through each stand-in agrees with the direct simulation',
  patience,
  async (context) => {
    need(context, process.platform === 'linux', 'the NI-DAQmx stand-in is written for Linux');
    needProgram(context, 'gcc');
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ['--import', 'tsx', 'test/drivers/support/sweep.ts', scratchFolder()],
      { cwd: projectPath(''), signal: context.signal },
    );
    const sweeps = JSON.parse(stdout);
    for (const [driver, percent] of Object.entries(PEAK_PERCENT)) {
      const { points, stderr, ...ending } = sweeps[driver];
      expect(ending, `${driver}: ${stderr}`).toEqual({ status: 0, isLive: false });
      expect(points, driver).toMatchObject([{ converged: true }, { converged: true }]);
      for (const [i, direct] of sweeps.simulated.points.entries()) {
        expectWithinPercent(points[i].lossWPerKg, direct.lossWPerKg, 0.5);
        for (const key of ['bPeakT', 'hPeakAPerM', 'coercivityAPerM'])
          expectWithinPercent(points[i][key], direct[key], percent);
      }
    }
  },
);
