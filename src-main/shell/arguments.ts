import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

function toPath(argument: string, folder: string): string {
  try {
    return /^file:/i.test(argument) ? fileURLToPath(argument) : resolve(folder, argument);
  } catch {
    // A malformed URL goes on as a name, and opening it reports that there is no such file.
    return resolve(folder, argument);
  }
}

/**
 * The files among a launch's arguments, as absolute paths. A leading dash marks a switch for Electron, unless it comes
 * after `--` or a file has that name. `appFolder` is given when Electron was started as `electron FOLDER FILE...`.
 */
export function filesInArguments(argv: readonly string[], folder: string, appFolder?: string): string[] {
  const app = appFolder ? argv.findIndex((argument, index) => index > 0 && resolve(folder, argument) === appFolder) : 0;
  const rest = argv.slice(Math.max(app, 0) + 1);
  const separator = rest.includes('--') ? rest.indexOf('--') : rest.length;
  const isFile = (argument: string): boolean => !argument.startsWith('-') || existsSync(resolve(folder, argument));
  return [...rest.slice(0, separator).filter(isFile), ...rest.slice(separator + 1)]
    .filter((argument) => argument !== '')
    .map((argument) => toPath(argument, folder));
}
