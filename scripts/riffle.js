#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { runScript } from './run.js';
import { ensureBuilt } from './setup.js';

const COMMANDS = ['info', 'stats', 'convert', 'split', 'help'];

/** Chromium's own switches, which people need for odd displays and containers. */
const CHROMIUM_SWITCH =
  /^--(?:no-sandbox|(?:disable|enable|ozone|use|inspect|remote-debugging)\b.*|(?:user-data-dir|lang|force-device-scale-factor)=.*)$/;

/** A mistyped command or option goes to the command line, which explains it. A missing file is the window's to report. */
function opensWindow(args) {
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  const isForWindow = (arg, index) =>
    existsSync(arg) || (arg.startsWith('-') ? CHROMIUM_SWITCH.test(arg) : index > 0 || /[./\\]/.test(arg));
  return !COMMANDS.includes(args[0]) && flags.every(isForWindow);
}

const args = process.argv.slice(2);
await runScript(async () => {
  await ensureBuilt();
  if (opensWindow(args)) {
    const { launch } = await import('./launch.js');
    await launch(args);
  } else {
    createRequire(import.meta.url)('../dist/main/cli.cjs');
  }
});
