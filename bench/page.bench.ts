import { EventEmitter, once } from 'node:events';
import type { Locator, Page } from 'playwright-core';
import { startServer } from '../server/server.js';
import type { Figure } from './figure.js';
import { scratchFolder } from './folders.js';
import { LAPTOP_SCREEN, launchChromium } from './page/chromium.js';
import { FRAME_COUNTER } from './page/frame-counter.js';

/** The most that the server sends. A bench makes one for each update, which is fewer. */
const FED_PER_SECOND = 60;
const COUNTED_S = 5;
const STOP_TRIALS = 5;

/** The built page, in Chromium without a graphics card, beside the server and the bench. */
export async function measure(): Promise<Figure[]> {
  const workspace = scratchFolder();
  const states = new EventEmitter();
  const browser = await launchChromium();
  const launchedAt = performance.now();
  const server = await startServer({
    workspace,
    onEvent: (event) => event.type === 'status' && states.emit(event.status.state),
  });
  try {
    const page = await browser.newPage({ viewport: LAPTOP_SCREEN });
    page.setDefaultTimeout(300_000);
    await page.addInitScript(FRAME_COUNTER);
    await page.goto(server.address);
    for (const name of ['Start the run', 'Fit a card', 'Export to a solver'])
      await button(page, name).click();
    await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
    const toCardS = (performance.now() - launchedAt) / 1000;

    await button(page, 'Measure').click();
    const oneAxis = await frameRate(page);

    await page.reload();
    await button(page, 'Set up').click();
    await page.getByRole('tab', { name: 'Rotational' }).click();
    await button(page, 'Start the run').click();
    await page
      .getByRole('button', { name: /circle: in tolerance/ })
      .first()
      .waitFor();
    const twoAxes = await frameRate(page);

    const stopsMs = [];
    for (let trial = 0; trial < STOP_TRIALS; trial++) {
      if (trial > 0) await button(page, 'Resume the run').click();
      await page.getByRole('button', { name: /in hand/ }).waitFor();
      stopsMs.push(await stopDelayMs(page, states));
    }
    const atLeast30 = { unit: 'frames/s', target: { atLeast: 30 } };
    return [
      {
        name: 'Launch to a downloaded card: four clicks, 18 points in real time',
        value: toCardS,
        unit: 's',
        target: { atMost: 300 },
      },
      {
        name: `Five live plots, fed a ring's updates ${FED_PER_SECOND} times a second`,
        value: oneAxis,
        ...atLeast30,
      },
      {
        name: 'Six live plots of two axes, fed likewise during a run',
        value: twoAxes,
        ...atLeast30,
      },
      {
        name: `Escape in that page until the bench reports stopping, worst of ${STOP_TRIALS}`,
        value: Math.max(...stopsMs),
        unit: 'ms',
      },
    ];
  } finally {
    await browser.close();
    await server.close();
  }
}

function button(page: Page, name: string): Locator {
  return page.getByRole('button', { name, exact: true });
}

async function frameRate(page: Page): Promise<number> {
  await page.locator('.live-plots canvas').first().waitFor();
  await page.evaluate(`feed(${FED_PER_SECOND})`);
  const rate = await page.evaluate<number>(`framesPerSecond(${COUNTED_S})`);
  await page.evaluate('endFeed()');
  return rate;
}

async function stopDelayMs(page: Page, states: EventEmitter): Promise<number> {
  await page.evaluate(`feed(${FED_PER_SECOND})`);
  const heardAt = once(states, 'stopping').then(() => performance.now());
  const pressedAt = performance.now();
  await page.keyboard.press('Escape');
  const delayMs = (await heardAt) - pressedAt;
  await page.evaluate('endFeed()');
  return delayMs;
}
