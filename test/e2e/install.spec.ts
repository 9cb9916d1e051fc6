import { join } from 'node:path';
import { projectFolder, test } from '../support/app';
import { SCOPES, expectWorking, install, npm } from '../support/npm-install';
import { expectNativeInput } from '../support/packaged';
import { startPulse } from '../support/pulse';

for (const scope of SCOPES) {
  test(`a ${scope} install from npm pack opens the window, runs subcommands and has the native input`, async ({
    home,
  }) => {
    const tarball = npm(projectFolder, 'pack', '--pack-destination', home).trim().split('\n').at(-1);
    const installed = install(join(home, tarball), scope, home);
    await expectWorking(installed, home);
    if (process.platform !== 'linux') return;
    const pulse = await startPulse({ microphone: false });
    await expectNativeInput(installed.command, join(home, 'second user'), pulse).finally(pulse.stop);
  });
}
