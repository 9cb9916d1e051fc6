import log from 'electron-log/node';
import { join } from 'node:path';

let file = '';

export function startLog(dataFolder: string): void {
  file = join(dataFolder, 'logs', 'riffle.log');
  log.transports.file.resolvePathFn = () => file;
  log.transports.console.level = false;
}

export const logFile = (): string => file;
export const logInfo = (text: string): void => log.info(text);
export const logError = (error: unknown): void => log.error(error);
