import { readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Locator, Page } from 'playwright-core';
import { build } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, type TestContext } from 'vitest';
import { CHROMIUM, LAPTOP_SCREEN, launchChromium } from '../../../bench/page/chromium.js';
import { useApp } from '../../server/support/app.js';
import { needProgram, projectPath } from '../../support/needs.js';

const PATIENCE_MS = 100_000;

/** Someone in front of the page, who finds things by what they are called. */
export class Operator {
  constructor(readonly page: Page) {}

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  field(label: string) {
    return this.page.getByLabel(label, { exact: true }).and(this.page.locator('input, select'));
  }

  readout(label: string) {
    return this.page.getByRole('group', { name: label, exact: true });
  }

  plot(title: string) {
    return this.page.getByRole('figure', { name: title, exact: true });
  }

  async press(...names: (string | RegExp)[]) {
    for (const name of names) await this.button(name).click();
  }

  async tab(name: string) {
    await this.page.getByRole('tab', { name, exact: true }).click();
  }

  async fill(values: Record<string, string>) {
    for (const [label, text] of Object.entries(values)) await this.field(label).fill(text);
  }

  async sees(text: string | RegExp, within: Locator | Page = this.page) {
    await within.getByText(text).first().waitFor();
  }

  benchSays(text: string) {
    return this.sees(text, this.page.getByRole('banner'));
  }

  async download(button: Locator) {
    const [file] = await Promise.all([this.page.waitForEvent('download'), button.click()]);
    const bytes = readFileSync(await file.path());
    return { name: file.suggestedFilename(), bytes, text: bytes.toString() };
  }

  /** What a plot shows, as the rows of its CSV: the series' name, then the numbers. */
  async plotted(title: string) {
    const { text } = await this.download(this.plot(title).getByLabel('Save as CSV'));
    const [header, ...lines] = text.trim().split('\n');
    const rows = lines.map((line) => {
      const [, quoted, plain, rest] = /^(?:"(.*)"|([^,]*)),(.*)$/.exec(line)!;
      const [x, y, uncertainty] = rest.split(',').map(Number);
      return { series: quoted ?? plain, x, y, uncertainty };
    });
    return { header, rows };
  }
}

/** A server with a page that is built for this file's tests, so that none rests on an earlier build. */
export function useBrowser() {
  const pageFolder = join(tmpdir(), `fluxbench-page-${crypto.randomUUID()}`);
  beforeAll(async () => {
    await build({ configFile: projectPath('vite.config.ts'), build: { outDir: pageFolder } });
  });
  const app = useApp(() => ({ pageFolder }));
  let browser: Promise<Browser> | undefined;
  afterAll(async () => {
    await (await browser)?.close();
    rmSync(pageFolder, { recursive: true, force: true });
  });

  /** A first launch. The test fails if the page throws, breaks its policy or asks another host. */
  async function sitDown(context: TestContext): Promise<Operator> {
    needProgram(context, CHROMIUM, 'chromium');
    const page = await (await (browser ??= launchChromium())).newPage({ viewport: LAPTOP_SCREEN });
    page.setDefaultTimeout(PATIENCE_MS);
    const faults: string[] = [];
    const { origin } = new URL(app.server.address);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (line) => line.type() === 'error' && faults.push(line.text()));
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== origin) faults.push(request.url());
    });
    onTestFinished(async () => {
      await page.close();
      app.server.bench.stop('The test has ended.');
      await app.page.until(() => !app.server.bench.isBusy);
      expect(faults).toEqual([]);
    });
    await page.goto(app.server.address);
    return new Operator(page);
  }
  return { app, sitDown };
}
