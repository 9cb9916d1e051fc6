import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ensureSystem } from '../../scripts/system-packages.js';
import { temporaryFolder } from '../support/temporary';

/** A machine whose only programs are these shell scripts, used by somebody who is not root. */
function machineWith(scripts: Record<string, string>) {
  const folder = temporaryFolder();
  for (const [name, body] of Object.entries({ 'chrome-sandbox': '', ...scripts })) {
    writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }
  vi.stubEnv('PATH', folder);
  vi.spyOn(process, 'getuid').mockReturnValue(1000);
  return { electron: join(folder, 'electron'), helper: join(folder, 'chrome-sandbox') };
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe.runIf(process.platform === 'linux')('a user without root', () => {
  const programs = { sox: 'sox', paplay: 'pulseaudio-utils' };

  test('gets one command for the tools, the libraries and the sandbox', () => {
    const { electron, helper } = machineWith({
      sox: '',
      ldd: 'echo "libnss3.so => not found"',
      unshare: 'exit 1',
      'apt-get': '',
      'apt-cache': '[ "$2" = libasound2t64 ] && echo "Package: $2"',
    });
    expect(() => ensureSystem({ programs, electron, sandboxed: true })).toThrow(
      'Run:\n  sudo apt-get update && sudo apt-get install pulseaudio-utils libgtk-3-0 libnss3 libasound2t64 libgbm1 ' +
        `libxss1 libxtst6 libpulse0 && sudo chown root '${helper}' && sudo chmod 4755 '${helper}'`,
    );
  });

  test('is asked for the sandbox helper only when the sandbox is wanted and has no user namespaces', () => {
    const restricted = machineWith({ unshare: 'exit 1' });
    expect(() => ensureSystem({ ...restricted, sandboxed: true })).toThrow('no user namespaces');
    expect(() => ensureSystem({ ...restricted, sandboxed: false })).not.toThrow();
    expect(() => ensureSystem({ ...machineWith({ unshare: 'exit 0' }), sandboxed: true })).not.toThrow();
  });

  test('is told what is missing on a system without apt', () => {
    machineWith({});
    expect(() => ensureSystem({ programs })).toThrow('Missing: sox, paplay.');
  });
});

test.runIf(process.platform === 'linux')('root has the missing packages installed, even if the update fails', () => {
  const { electron } = machineWith({ 'apt-get': 'echo "$*" >> "$0.log"; case "$*" in *update) exit 100; esac' });
  vi.spyOn(process, 'getuid').mockReturnValue(0);
  ensureSystem({ programs: { Xvfb: 'xvfb' }, electron, sandboxed: true });
  expect(readFileSync(join(dirname(electron), 'apt-get.log'), 'utf8')).toMatch(/update\n.* install -y .* xvfb\n$/);
});
