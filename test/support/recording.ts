import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test as base, expect, type LaunchOptions, type Riffle } from './app';
import { findBreaks, readCounter } from './counter';
import { PULSE_RATE, startPulse, type Pulse } from './pulse';
import { probe } from './tools';

export const CAPTURE_PATHS = ['direct', 'worklet'];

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
    await this.recordMore(path, 0.5);
    return path;
  }

  async takePath() {
    const heading = this.view.getByRole('heading', { name: /\.wav$/ });
    return join(this.riffle.recordingsFolder, await heading.textContent());
  }

  /** Waits until another program, reading the unfinished file, finds it longer by `seconds`. */
  async recordMore(path: string, seconds: number) {
    const frameCount = () => probe(path).frameCount || 0;
    const target = frameCount() + seconds * PULSE_RATE;
    await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
    await expect.poll(frameCount, { intervals: [200] }).toBeGreaterThanOrEqual(target);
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
    await use(async (options) => new Booth(await launch({ ...options, env: pulse.env })));
  },
});

export { expect };
