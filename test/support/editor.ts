import { basename, join } from 'node:path';
import { test as base, expect, type LaunchOptions, type Riffle } from './app';
import { findBreaks, readCounter, writeCounterFile } from './counter';

/** The editor as a person meets it. Times are shown in frames, so that a test can be exact. */
export class Desk {
  readonly page;
  readonly waveform;

  constructor(readonly riffle: Riffle) {
    this.page = riffle.page;
    this.waveform = this.page.getByRole('application', { name: 'Waveform' });
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key.replace('Ctrl', 'ControlOrMeta'));
  }

  /** Waits until the waveform on screen is exact and painted. */
  async drawn() {
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
    await expect(this.waveform).toHaveAttribute('aria-busy', 'false');
    await this.page.evaluate(
      () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
    );
  }

  async titled(name: string) {
    await expect.poll(() => this.riffle.title()).toBe(`${name} - Riffle`);
  }

  async select(start: number, end: number) {
    await this.riffle.select(`${start}s`, `${end}s`);
    await this.selected(start, end);
  }

  async selection() {
    const value = (name) => this.page.getByRole('textbox', { name }).inputValue();
    return [Number(await value('Selection start')), Number(await value('Selection end'))];
  }

  async selected(start: number, end: number) {
    await expect.poll(() => this.selection()).toEqual([start, end]);
  }

  async hasLength(frameCount: number) {
    await expect(this.page.getByRole('contentinfo')).toContainText(new RegExp(`· ${frameCount}\\s*(·|$)`));
  }

  /** The point at a fraction of the width of the lanes. */
  async at(fraction: number, y = 0.3) {
    const box = await this.waveform.boundingBox();
    return { x: Math.round(box.x + box.width * fraction), y: Math.round(box.y + box.height * y) };
  }

  async drag(from: { x: number; y: number }, to: { x: number; y: number }) {
    await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down();
    await this.page.mouse.move(to.x, to.y, { steps: 4 });
    await this.page.mouse.up();
  }

  /** Clicks the lanes, and gives the frame that the cursor went to. */
  async frameAt(fraction: number) {
    const { x, y } = await this.at(fraction);
    await this.page.mouse.click(x, y);
    return (await this.selection())[0];
  }

  /** The bounds of the pixels in one of the theme's colours, as fractions of the lanes. Null if there are none. */
  painted(token: string) {
    return this.waveform.locator('canvas').first().evaluate(boundsOfColour, token);
  }

  async save() {
    await expect.poll(() => this.riffle.title()).toMatch(/^\*/);
    await this.press('Ctrl+s');
    await expect.poll(() => this.riffle.title()).not.toMatch(/^\*/);
  }

  /** Waits for what a screen reader is told. */
  async said(text: string | RegExp) {
    await expect(this.page.locator('body > [role=status]')).toContainText(text);
  }

  button(name: string) {
    return this.page.getByRole('button', { name, exact: true });
  }

  /** Waits until the History panel lists exactly these edits. */
  async hasHistory(...labels: string[]) {
    await expect((await this.showPanel('History')).getByRole('option')).toHaveText([
      /Original/,
      ...labels.map((label) => new RegExp(label)),
    ]);
    await this.waveform.focus();
  }

  async noticed(text: string | RegExp) {
    await expect(this.page.getByRole('region', { name: 'Notices' })).toContainText(text);
  }

  dialog(name: string) {
    return this.page.getByRole('dialog', { name });
  }

  effectPanel(name: string) {
    return this.page.getByRole('complementary', { name, exact: true });
  }

  async showPanel(name: string) {
    await this.page.getByRole('tab', { name }).click();
    return this.page.getByRole('complementary');
  }
}

function boundsOfColour(canvas: HTMLCanvasElement, token: string) {
  const hex = getComputedStyle(canvas).getPropertyValue(`--${token}`).trim().slice(1);
  const digits = hex.length === 3 ? hex.replace(/./g, '$&$&') : hex;
  const colour = new Uint32Array(Uint8Array.from(`${digits}ff`.match(/../g), (pair) => parseInt(pair, 16)).buffer)[0];
  const { width, height } = canvas;
  const pixels = new Uint32Array(canvas.getContext('2d').getImageData(0, 0, width, height).data.buffer);
  let bounds = null;
  pixels.forEach((pixel, index) => {
    if (pixel !== colour) return;
    const [x, y] = [(index % width) / width, Math.floor(index / width) / height];
    bounds ??= { left: x, right: x, top: y, bottom: y };
    Object.assign(bounds, { left: Math.min(bounds.left, x), right: Math.max(bounds.right, x), bottom: y });
  });
  return bounds;
}

/** The runs of the counter in a file, each as its first count and the one after its last. */
export function runsOf(counts: Int32Array) {
  const starts = [0, ...findBreaks(counts, 1000).map(({ frame }) => frame)];
  return starts.map((start, index) => [counts[start], counts[(starts[index + 1] ?? counts.length) - 1] + 1]);
}

export const runsIn = (path: string) => runsOf(readCounter(path));

export const test = base.extend<{
  /** Four seconds of the counter: 192,000 frames. */
  counter: string;
  edit: (paths: string | string[], options?: LaunchOptions) => Promise<Desk>;
}>({
  counter: async ({ home }, use) => use(writeCounterFile(join(home, 'counter.wav'), 192_000)),
  edit: async ({ launch }, use) => {
    await use(async (paths, options = {}) => {
      const args = [paths].flat();
      const settings = { timeFormat: 'frames', ...options.settings };
      const desk = new Desk(await launch({ ...options, args, settings }));
      if (args.length > 0) await desk.titled(basename(args.at(-1)));
      if (args.length > 0) await desk.drawn();
      return desk;
    });
  },
});

export { expect };
