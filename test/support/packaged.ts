import { chromium, type Page } from '@playwright/test';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { RifflePage, environmentOf, expect, projectFolder, seedSettings, switchesOf, type LaunchOptions } from './app';
import { expectWideUnbroken, plugInterface } from './interface';
import { ProcessTree } from './process-tree';
import type { Pulse } from './pulse';
import { Booth } from './recording';
import { probe } from './tools';

const suffix = process.arch === 'x64' ? '' : `-${process.arch}`;
const LAYOUT = {
  linux: { folder: `linux${suffix}-unpacked`, executable: 'riffle', resources: 'resources' },
  win32: { folder: `win${suffix}-unpacked`, executable: 'Riffle.exe', resources: 'resources' },
  darwin: {
    folder: `mac${suffix}`,
    executable: 'Riffle.app/Contents/MacOS/Riffle',
    resources: 'Riffle.app/Contents/Resources',
  },
}[process.platform];

/** Builds the package as a bare folder, and copies it to `destination`. */
export function packageInto(destination: string) {
  execFileSync(process.execPath, [join(projectFolder, 'scripts', 'package.js'), 'dir'], { stdio: 'pipe' });
  cpSync(join(projectFolder, 'release', LAYOUT.folder), destination, { recursive: true, verbatimSymlinks: true });
  return { executable: join(destination, LAYOUT.executable), resources: join(destination, LAYOUT.resources) };
}

const xdotool = (...args: string[]) => execFileSync('xdotool', args, { encoding: 'utf8', timeout: 60_000 }).trim();

/** A packaged or installed Riffle. Its main process is out of reach, so it has only its page and its real dialogs. */
export class InstalledRiffle extends RifflePage {
  constructor(
    page: Page,
    home: string,
    /** `kill -9` of every process of the app. */
    readonly kill: () => Promise<void>,
  ) {
    super(page, home);
  }

  /** The tab of an open file. */
  tab(name: string) {
    return this.page.getByRole('tablist', { name: 'Open files' }).getByRole('tab', { name });
  }

  /** Runs the first command that the palette finds for these words. */
  async command(words: string) {
    await this.page.keyboard.press('ControlOrMeta+Shift+p');
    await this.page.getByRole('combobox', { name: 'Command' }).fill(words);
    await this.page.keyboard.press('Enter');
  }

  /** Trims the file in front, which is at `path`, to these frames, and waits until that is on the disk. */
  async trimAndSave(path: string, startFrame: number, endFrame: number) {
    await this.select(`${startFrame}s`, `${endFrame}s`);
    await this.page.keyboard.press('ControlOrMeta+t');
    await expect(this.page).toHaveTitle(/^\*/);
    await this.page.keyboard.press('ControlOrMeta+s');
    await expect(this.page).not.toHaveTitle(/^\*/);
    expect(probe(path).frameCount).toBe(endFrame - startFrame);
  }

  /** Linux only: waits for the GTK file dialog whose title matches, types a path into it and accepts. */
  async answerFileDialog(title: string, path: string) {
    const find = ['--onlyvisible', '--name', title];
    const [dialog] = xdotool('search', '--sync', ...find).split('\n');
    // The test display has no window manager to give it the keyboard.
    xdotool('windowfocus', '--sync', dialog);
    xdotool('key', 'ctrl+a');
    xdotool('type', '--', path);
    // GTK ignores Enter while it is still looking up the folder.
    const isOpen = () => spawnSync('xdotool', ['search', ...find]).status === 0;
    await expect(async () => {
      if (isOpen()) xdotool('key', 'Return');
      await expect.poll(isOpen, { timeout: 3000 }).toBe(false);
    }).toPass({ timeout: 60_000 });
  }
}

/** Runs `command`, which opens Riffle's window, and reaches the page through Chromium's debugging port. */
export async function launchInstalled(command: string[], home: string, options: LaunchOptions = {}) {
  const { args = [], env, cwd = home, settings } = options;
  seedSettings(home, settings);

  const line = [...command.slice(1), ...switchesOf(home), '--remote-debugging-port=0', ...args];
  const child = spawn(command[0], line, { cwd, env: environmentOf(home, env), detached: true });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const processes = new ProcessTree(child);
  const kill = () => processes.kill();

  try {
    const address = () => /DevTools listening on (\S+)\s/.exec(output)?.[1];
    await expect
      .poll(() => Boolean(address()) || !processes.running, { timeout: 150_000, intervals: [100] })
      .toBe(true);
    const [context] = (await chromium.connectOverCDP(address(), { noDefaults: true })).contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await page.locator('main').waitFor();
    return new InstalledRiffle(page, home, kill);
  } catch (cause) {
    await kill();
    throw new Error(`The window did not open. The app printed:\n${output}`, { cause });
  }
}

/** An installed Riffle finds its native input, and records every input of an interface. */
export async function expectNativeInput(command: string[], home: string, pulse: Pulse) {
  await plugInterface(pulse);
  const riffle = await launchInstalled(command, home, { env: pulse.env, settings: { inputChannels: 'all' } });
  try {
    const booth = new Booth(riffle);
    await booth.hearing();
    const take = await booth.record();
    await booth.stop();
    await expectWideUnbroken(take);
  } finally {
    await riffle.kill();
  }
}
