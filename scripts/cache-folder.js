import { accessSync, constants } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { projectFolder } from './run.js';

function canWrite(folder) {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** A global install usually belongs to root. */
export const isReadOnly = !canWrite(projectFolder);

/** Where runtimes are kept. */
export const cacheFolder = isReadOnly
  ? join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'riffle')
  : join(projectFolder, 'node_modules', '.cache');
