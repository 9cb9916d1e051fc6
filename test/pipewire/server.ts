import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from '@playwright/test';
import { favour } from '../support/pulse';

/** WirePlumber 0.4 keeps the default devices and links streams to them, and looks for no real sound card. */
const WIREPLUMBER_PARTS = {
  'main.lua.d': 'load_module("metadata") device_defaults.enable()',
  'bluetooth.lua.d': '',
};

/** Starts a private PipeWire, which stands in for PulseAudio as it does on a desktop. Its graph runs at 48 kHz. */
export async function startPipeWire() {
  const folder = mkdtempSync(join(tmpdir(), 'riffle-pipewire-'));
  const env = { PULSE_SERVER: `unix:${join(folder, 'pulse', 'native')}` };
  const noBus = `unix:path=${join(folder, 'no-bus')}`;
  const folders = { HOME: folder, XDG_CONFIG_HOME: folder, XDG_STATE_HOME: folder, XDG_RUNTIME_DIR: folder };
  const privateEnv = {
    ...process.env,
    ...env,
    ...folders,
    DBUS_SESSION_BUS_ADDRESS: noBus,
    DBUS_SYSTEM_BUS_ADDRESS: noBus,
  };
  const children = [];
  const run = (program, args = []) => {
    children.unshift(spawn(program, args, { env: privateEnv, stdio: ['ignore', 'pipe', 'ignore'] }));
    favour(children[0]);
    return children[0];
  };
  const finish = async (program, ...args) =>
    (await promisify(execFile)(program, args, { env: privateEnv })).stdout.trim();
  const control = (...args) => finish('pactl', ...args);

  run('pipewire');
  await expect(() => finish('pw-cli', 'info', '0')).toPass({ timeout: 10_000 });
  for (const [part, script] of Object.entries(WIREPLUMBER_PARTS)) {
    mkdirSync(join(folder, 'wireplumber', part), { recursive: true });
    writeFileSync(join(folder, 'wireplumber', part, '90-enable-all.lua'), script);
  }
  // With no real-time scheduling, the virtual devices need long cycles to keep time.
  await finish('pw-metadata', '-n', 'settings', '0', 'clock.force-quantum', '4096');
  run('wireplumber');
  run('pipewire-pulse');
  await expect(() => control('load-module', 'module-null-sink', 'sink_name=speaker')).toPass({ timeout: 10_000 });
  await expect(() => control('set-default-sink', 'speaker')).toPass({ timeout: 10_000 });
  return {
    env,
    run,
    control,
    /** PipeWire's remapped sources have the graph's rate, so this is a virtual source that is linked to the sink. */
    async addSourceBehind(sink, name, options) {
      const module = await control(
        'load-module',
        'module-null-sink',
        'media.class=Audio/Source/Virtual',
        `sink_name=${name}`,
        ...options,
      );
      // WirePlumber gives a new node its ports afresh, which would break any link made before that.
      await expect(() => control('set-default-source', name)).toPass({ timeout: 10_000 });
      await expect.poll(() => control('get-default-source')).toBe(name);
      for (let channel = 0; channel < 8; channel++) {
        const link = () => finish('pw-link', `${sink}:monitor_AUX${channel}`, `${name}:input_AUX${channel}`);
        await expect(link).toPass({ timeout: 10_000 });
      }
      return module;
    },
    play: (file, sink) => once(run('paplay', ['-d', sink, file]), 'close'),
    async stop() {
      for (const child of children) child.kill('SIGKILL');
      await Promise.all(children.map((child) => child.exitCode ?? child.signalCode ?? once(child, 'exit')));
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
