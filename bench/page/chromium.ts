import { type Browser, chromium } from 'playwright-core';

/** Debian's, unless CHROMIUM names another. */
export const CHROMIUM = process.env.CHROMIUM ?? '/usr/bin/chromium';
export const LAPTOP_SCREEN = { width: 1366, height: 768 };

/** Headless, drawing in software, and with none of its own traffic. */
export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: CHROMIUM,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });
}
