import { pathToFileURL } from 'node:url';
import { projectFolder, test } from '../support/app';
import { SCOPES, expectWorking, install } from '../support/npm-install';

// npm clones the repository, so this tests the last commit and not the working tree.
for (const scope of SCOPES) {
  test(`a ${scope} install from a git URL opens the window and runs subcommands`, async ({ home }) => {
    await expectWorking(install(`git+${pathToFileURL(projectFolder)}`, scope, home), home);
  });
}
