import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fluxbench } from '../support/cli.js';
import { needShared } from '../support/needs.js';
import { type Operator, useBrowser } from './support/operator.js';

const { app, sitDown } = useBrowser();
const SLOW = { timeout: 300_000 };

async function drop({ page }: Operator, name: string, text: string) {
  await page.getByRole('tab', { name: 'Ring' }).waitFor();
  await page.evaluate(
    ([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    },
    [name, text],
  );
}

describe('an operator at the desk', SLOW, () => {
  it('sees what follows from each field, and saves a test that the command takes', async (context) => {
    const operator = await sitDown(context);
    const { page } = operator;
    await operator.fill({ 'Outer diameter': '80', 'Inner diameter': '60', Height: '10' });
    // A = 10 mm × 10 mm, l = π × 70 mm, and 2π·f·N·A·B at 200 Hz and 1.5 T.
    await operator.sees('100.0', operator.readout('Area'));
    await operator.sees('219.9', operator.readout('Path'));
    await operator.sees('167.1', operator.readout('Active mass'));
    await operator.sees('18.8', page.getByRole('row', { name: '200 Hz, B 1.5 T' }));

    await operator.fill({ 'Inner diameter': '90' });
    await operator.sees('Must be less than “Outer diameter” (80).');
    expect(await operator.field('Inner diameter').getAttribute('aria-invalid')).toBe('true');
    expect(await operator.button('Start the run').isDisabled()).toBe(true);

    await operator.fill({ 'Inner diameter': '60' });
    await page.getByRole('group', { name: 'Secondary' }).getByLabel('Gain').fill('0.1');
    await operator.sees('×0.1', page.getByRole('img', { name: 'Wiring: specimen' }));
    for (const fixture of ['Core', 'Epstein frame', 'Single sheet', 'Rotational', 'Ring']) {
      await operator.tab(fixture);
      await operator.button('Start the run').click({ trial: true });
      expect(await page.locator('.notes[data-tone=bad], .error').allInnerTexts()).toEqual([]);
    }
    await operator.press('New', 'Undo', 'Save as…');
    await operator.field('File name').fill('mine');
    await page.keyboard.press('Enter');
    await operator.sees('Saved mine.yaml');
    const file = join(app.root, 'mine.yaml');
    expect(readFileSync(file, 'utf8')).toContain('outerDiameterMm: 80');
    expect(await fluxbench('check', file)).toMatchObject({ status: 0 });

    await operator.fill({ Height: '12' });
    await operator.press('Save as…', 'Save');
    await operator.sees('That file exists.');
    expect(readFileSync(file, 'utf8')).toContain('heightMm: 10');
    await operator.press('Replace it');
    await operator.button('Save as…').waitFor();
    expect(readFileSync(file, 'utf8')).toContain('heightMm: 12');
  });

  it("imports a tester's workbook, and compares it with the datasheet", async (context) => {
    const [stator, datasheet] = ['results-by-frequency', 'datasheet-loss'].map((name) =>
      needShared(context, `data/no20-stator/${name}.xlsx`),
    );
    const operator = await sitDown(context);
    const { page } = operator;
    await operator.press('Results');
    await page.locator('input[type=file]').setInputFiles([stator, datasheet]);
    await operator.sees(/^97 points/);
    await operator.sees('"Ps [W/kg]" is the loss in W/kg');

    await operator.tab('Compare');
    const { rows } = await operator.plotted('Ratio of the losses');
    const ratioAt = (frequency: string) =>
      rows.find(({ series, x }) => series === frequency && Math.abs(x - 1) < 0.01)!.y;
    // From the data's SOURCE.md.
    expect(ratioAt('50 Hz')).toBeCloseTo(1.64, 1);
    expect(ratioAt('400 Hz')).toBeCloseTo(1.46, 1);
  });

  it('corrects the reading of a dropped file, and fits what was shown', async (context) => {
    const operator = await sitDown(context);
    const { page } = operator;
    // P = 0.01·f·B², with B in mT under a heading that does not say so.
    const lines = [50, 100, 200].flatMap((f) =>
      [500, 1000, 1500].map((mT) => `${f},${mT},${0.01 * f * (mT / 1000) ** 2}`),
    );
    await drop(operator, 'odd.csv', ['f (Hz),level,P (W/kg)', ...lines].join('\n'));
    await operator.sees('“B column”');
    await page.getByText('Columns, by heading').click();
    await page.getByText('Units', { exact: true }).click();
    await operator.fill({ 'B column': 'level', 'B unit': 'mT' });
    await operator.press('Read again');
    await operator.sees(/^9 points/);

    await operator.press('Fit and export');
    await operator.field('Model').selectOption('steinmetz');
    await operator.press('Fit');
    await operator.sees('Loss model: steinmetz');
    await operator.tab('Predict');
    await operator.fill({ Frequency: '80', 'Peak B': '1,2' });
    await operator.sees('1.152', operator.readout('Loss'));
  });

  it('predicts the loss under a circle from a table that has some', async (context) => {
    const operator = await sitDown(context);
    const lines = [0.4, 0.6, 0.8, 1, 1.2, 1.4].flatMap((b) => [
      `50,${b},0,${b * b}`,
      `50,${b},1,${2 * b * b * (1 - (b / 2) ** 4)}`,
    ]);
    await drop(operator, 'turning.csv', ['f (Hz),B (T),axis ratio,P (W/kg)', ...lines].join('\n'));
    await operator.press('Fit and export');
    await operator.fill({ Saturation: '2' });
    await operator.press('Fit');
    await operator.page.getByText('turning', { exact: true }).waitFor();
    await operator.tab('Predict');
    await operator.field('Flux').selectOption('ellipse');
    const lossWPerKg = async () =>
      Number(/[\d.]+/.exec(await operator.readout('Loss').innerText())![0]);
    await expect.poll(lossWPerKg, { timeout: 60_000 }).toBeCloseTo(1.875, 0);
  });

  it('reads, zooms and saves a plot, by pointer and by keyboard, in both themes', async (context) => {
    const operator = await sitDown(context);
    const { page } = operator;
    await drop(operator, 'three.csv', 'f (Hz),B (T),P (W/kg)\n50,0.5,0.25\n50,1,1\n50,1.5,2.25\n');
    await operator.press('See the curves');
    const plot = operator.plot('Loss');
    const area = plot.getByRole('application');
    const reading = () => plot.locator('output').innerText();
    const picture = async () => (await operator.download(plot.getByLabel('Save as image'))).bytes;

    await area.press('ArrowRight');
    await area.press('ArrowRight');
    expect(await reading()).toMatch(/Peak B 1.0000 T\s+Loss 1.0000 W\/kg/);
    const box = (await area.boundingBox())!;
    const [right, top] = [box.x + box.width - 20, box.y + 12];
    await page.mouse.move(right, top);
    await operator.sees('2.2500', plot);

    const whole = await picture();
    expect([whole.subarray(1, 4).toString(), whole.readUInt32BE(16)]).toEqual(['PNG', 800]);
    await page.mouse.move(right - 300, top + 200);
    await page.mouse.down();
    await page.mouse.move(right, top, { steps: 2 });
    await page.mouse.up();
    await operator.button('Show all').waitFor();
    expect((await picture()).equals(whole)).toBe(false);
    await area.press('0');
    expect((await picture()).equals(whole)).toBe(true);

    await operator.press('Switch to the dark theme');
    expect((await picture()).equals(whole)).toBe(false);
    await page.reload();
    await operator.button('Switch to the light theme').waitFor();
  });

  it('has STOP in view in every view, and nothing to scroll sideways on a laptop', async (context) => {
    const operator = await sitDown(context);
    const { page } = operator;
    await operator.sees('18 points');
    for (const width of [1366, 700]) {
      await page.setViewportSize({ width, height: 768 });
      for (const [i, view] of [
        'Set up',
        'Measure',
        'Calibrate',
        'Results',
        'Fit and export',
      ].entries()) {
        await page.keyboard.press(String(i + 1));
        const main = page.getByRole('main', { name: view });
        const overflow = await main.evaluate((own) => own.scrollWidth - own.clientWidth);
        if (width === 1366) expect(overflow).toBe(0);
        const stop = (await operator.button('STOP').boundingBox())!;
        expect([stop.y >= 0, stop.x + stop.width <= width]).toEqual([true, true]);
      }
    }
  });

  it('says so when STOP cannot reach the bench, and sends it as soon as it can', async (context) => {
    const operator = await sitDown(context);
    const { page } = operator;
    let isCut = true;
    const sent: string[] = [];
    await page.routeWebSocket(/./, (socket) => {
      if (isCut) return socket.close();
      const server = socket.connectToServer();
      return socket.onMessage((message) => {
        sent.push(JSON.parse(String(message)).type);
        server.send(message);
      });
    });
    await page.reload();
    await operator.sees('STOP cannot reach the bench');
    await page.keyboard.press('Escape');
    isCut = false;
    await operator.sees('18 points');
    expect(sent[0]).toBe('stop');
  });
});
