import { join } from 'node:path';
import { projectFolder, test } from '../support/app';
import { SCOPES, expectWorking, install, npm } from '../support/npm-install';

for (const scope of SCOPES) {
  test(`a ${scope} install from npm pack opens the window and runs subcommands`, async ({ home }) => {
    const tarball = npm(projectFolder, 'pack', '--pack-destination', home).trim().split('\n').at(-1);
    await expectWorking(install(join(home, tarball), scope, home), home);
  });
}
