import { accessSync, constants } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { projectFolder } from './run.js';

/**
 * @param {string} folder
 * @returns {boolean}
 */
function canWrite(folder) {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** True if the user cannot write to the project folder, as in a global installation that root owns. */
export const isReadOnly = !canWrite(projectFolder);

/** The folder for downloaded Electron runtimes. */
export const cacheFolder = isReadOnly
  ? join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'riffle')
  : join(projectFolder, 'node_modules', '.cache');
