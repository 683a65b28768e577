import { openAmplifier } from '../../drivers/amplifiers/registry.js';
import { withDevices } from '../../protocols/devices.js';
import { Outputs } from '../../protocols/engine/outputs.js';
import { watched } from '../../protocols/engine/watchdog.js';
import type { TestFile } from '../../protocols/test-file/read.js';
import { messageOf } from '../../src/errors.js';
import type { Ending } from './orders.js';

/** Open the bench that a dead process left, only to switch it off. */
export async function rescue({ test, folder }: TestFile): Promise<Ending> {
  const { control, ...amplifier } = test.rig.amplifier;
  const rig = { ...test.rig, amplifier };
  const protocol = { ...test.protocol, temperaturesC: undefined };
  const { signal } = new AbortController();
  const disableAmplifier = async (): Promise<undefined> => {
    const opened = control && (await openAmplifier(control));
    try {
      await opened?.disable();
    } finally {
      await opened?.close();
    }
  };
  // Side by side, so that neither device's silence keeps the other on.
  const problems = await Promise.all(
    [
      withDevices({ test: { ...test, rig, protocol }, folder }, {}, ({ instrument }) =>
        new Outputs(instrument, undefined, rig, signal, () => undefined).makeSafe(),
      ),
      watched(disableAmplifier, {
        what: "The amplifier's disable",
        limitS: 3 * rig.instrument.timeoutS,
      }),
    ].map((attempt) => attempt.catch(messageOf)),
  );
  const reason = problems.find((problem) => problem !== undefined);
  return { outcome: 'failed', reason, outputsAtZero: reason === undefined };
}
