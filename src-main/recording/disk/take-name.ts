import { join } from 'node:path';
import { errorCode } from '../../core/error';
import { fileNameKey, fillTemplate, safeFileName } from '../../core/file-name';
import type { Disk, DiskFile } from './disk-io';

const pad = (value: number, digits = 2): string => String(value).padStart(digits, '0');

/** The local date as `2025-03-09` and time as `14:05:00`. */
export function localDateAndTime(moment: Date): { date: string; time: string } {
  return {
    date: [moment.getFullYear(), moment.getMonth() + 1, moment.getDate()].map((part) => pad(part)).join('-'),
    time: [moment.getHours(), moment.getMinutes(), moment.getSeconds()].map((part) => pad(part)).join(':'),
  };
}

/** The first name that `pattern` gives and that is not in `taken`. Throws `bad-template` if the pattern is invalid. */
export function nextTakeName(pattern: string, moment: Date, taken: readonly string[]): string {
  const { date, time } = localDateAndTime(moment);
  const template = pattern.replace(/\.wav\s*$/i, '');
  const nameFor = (n: number, suffix = ''): string =>
    safeFileName(fillTemplate(template, { date, time: time.replaceAll(':', '-'), n: pad(n, 3) }), 'wav', suffix);

  const keys = new Set(taken.map(fileNameKey));
  const isTaken = (name: string): boolean => keys.has(fileNameKey(name));
  // Continue from the highest number in use, so that takes stay in order after some have been deleted.
  const numbers = new Set(taken.flatMap((name) => name.match(/\d{3,9}/g) ?? []).map(Number));
  const n = 1 + [...numbers].reduce((highest, each) => (each > highest && isTaken(nameFor(each)) ? each : highest), 0);

  let name = nameFor(n);
  for (let copy = 2; isTaken(name); copy++) name = nameFor(n, ` (${copy})`);
  return name;
}

/** Creates take files. It never uses the name of an existing file, or one that it has already used since launch. */
export class TakeNamer {
  readonly #given = new Map<string, string[]>();

  constructor(private readonly disk: Disk) {}

  async create(folder: string, pattern: string, moment: Date): Promise<{ path: string; file: DiskFile }> {
    const existing = await this.disk.prepareFolder(folder);
    const given = this.#given.get(folder) ?? [];
    this.#given.set(folder, given);
    for (;;) {
      const name = nextTakeName(pattern, moment, [...existing, ...given]);
      const path = join(folder, name);
      given.push(name);
      try {
        return { path, file: await this.disk.create(path) };
      } catch (error) {
        if (errorCode(error) !== 'EEXIST') throw error;
      }
    }
  }
}
