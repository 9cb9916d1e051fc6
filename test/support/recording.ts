import AxeBuilder from '@axe-core/playwright';
import { closeSync, existsSync, openSync, readdirSync, readSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test as base, expect, type LaunchOptions, type Riffle } from './app';
import { findBreaks, readCounter } from './counter';
import { startPulse, type Pulse } from './pulse';

export const CAPTURE_PATHS = ['direct', 'worklet'];

function promisedSeconds(path: string) {
  const bytes = Buffer.alloc(4096);
  const descriptor = openSync(path, 'r');
  readSync(descriptor, bytes);
  closeSync(descriptor);
  return bytes.includes('data')
    ? bytes.readUInt32LE(bytes.indexOf('data') + 4) / bytes.readUInt32LE(bytes.indexOf('fmt ') + 16)
    : 0;
}

/** The recorder as a person meets it. Waits are for audio and states, never for the clock. */
export class Booth {
  readonly input;
  readonly view;

  constructor(readonly riffle: Riffle) {
    this.input = riffle.page.getByRole('region', { name: 'Input', exact: true });
    this.view = riffle.page.getByRole('region', { name: 'Recording', exact: true });
  }

  takes() {
    const folder = this.riffle.recordingsFolder;
    return existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
  }

  press(key: string) {
    return this.riffle.page.keyboard.press(key);
  }

  async shows(text: string | RegExp) {
    await expect(this.riffle.page.getByText(text).first()).toBeVisible();
  }

  async inPhase(phase: string) {
    await expect(this.view.getByText(phase, { exact: true })).toBeVisible();
  }

  async live() {
    await expect(this.input.getByText('Live', { exact: true })).toBeVisible();
  }

  /** The meter has moved, so audio has come all the way. */
  async hearing() {
    await expect(this.input.getByRole('meter').first()).toHaveAttribute('aria-valuetext', /Peak/);
  }

  /** Starts a take, and gives its path once a first stretch of it is on disk. */
  async record(key = 'r') {
    await this.press(key);
    const path = await this.takePath();
    await this.recordMore(path, 0.2);
    return path;
  }

  async takePath() {
    const heading = this.view.getByRole('heading', { name: /\.wav$/ });
    return join(this.riffle.recordingsFolder, await heading.textContent());
  }

  /** Waits until the header of the unfinished file promises `seconds` more. */
  async recordMore(path: string, seconds: number) {
    const target = promisedSeconds(path) + seconds;
    await expect
      .poll(() => promisedSeconds(path), { intervals: [50], timeout: (seconds + 30) * 1000 })
      .toBeGreaterThanOrEqual(target);
  }

  /** axe finds no fault, in either theme. */
  async expectAccessible() {
    const { page, app } = this.riffle;
    for (const theme of ['light', 'dark']) {
      await app.evaluate(({ nativeTheme }, theme) => (nativeTheme.themeSource = theme), theme);
      await page.waitForFunction((theme) => matchMedia(`(prefers-color-scheme: ${theme})`).matches, theme);
      const { violations } = await new AxeBuilder({ page }).setLegacyMode(true).analyze();
      expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${theme} ${id} ${html}`))).toEqual([]);
    }
  }

  /** The id of one of Riffle's processes, by its type or its name. */
  async processId(kind: string) {
    const metrics = await this.riffle.app.evaluate(({ app }) => app.getAppMetrics());
    return metrics.find(({ type, serviceName, name }) => [type, serviceName, name].includes(kind)).pid;
  }

  /** Keeps one of Riffle's processes from running, as an overloaded machine can. */
  async suspend(kind: string, seconds: number) {
    const id = await this.processId(kind);
    process.kill(id, 'SIGSTOP');
    await sleep(seconds * 1000);
    process.kill(id, 'SIGCONT');
  }

  async stop() {
    await this.press('Space');
    await expect(this.view).toBeHidden();
  }

  async opened(path: string) {
    await expect.poll(() => this.riffle.title()).toBe(`${basename(path)} - Riffle`);
    await expect.poll(() => this.riffle.menuItem('saveAs')).toMatchObject({ enabled: true });
  }
}

/** Checks that a take holds the counter with no break, and gives its first and last count. */
export function expectUnbroken(path: string, decoder: 'ffmpeg' | 'sox' = 'ffmpeg') {
  const counts = readCounter(path, decoder);
  expect(counts.length).toBeGreaterThan(0);
  expect(findBreaks(counts)).toEqual([]);
  return { first: counts[0], last: counts.at(-1) };
}

export const test = base.extend<{ pulse: Pulse; enter: (options?: LaunchOptions) => Promise<Booth> }>({
  /** It has no microphone until the test plugs one in. */
  pulse: async ({}, use) => {
    base.skip(process.platform !== 'linux', 'The virtual microphone needs PulseAudio.');
    const pulse = await startPulse({ microphone: false });
    await use(pulse);
    await pulse.stop();
  },
  enter: async ({ pulse, launch }, use) => {
    await use(async (options) => new Booth(await launch({ ...options, env: { ...pulse.env, ...options?.env } })));
  },
});

export { expect };
