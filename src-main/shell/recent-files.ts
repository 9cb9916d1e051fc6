import { app } from 'electron';
import { createHash } from 'node:crypto';
import { homedir } from 'node:os';
import { basename, dirname, sep } from 'node:path';
import type { RecentFile } from '../api/calls/shell-calls';
import type { SettingsStore } from './settings';

const LIMIT = 12;

const keyOf = (path: string): string => createHash('sha256').update(path).digest('hex').slice(0, 32);

/** Shortens a path for display, where the system's convention allows. */
export function withTilde(path: string): string {
  const inHome = process.platform !== 'win32' && `${path}${sep}`.startsWith(`${homedir()}${sep}`);
  return inHome ? `~${path.slice(homedir().length)}` : path;
}

export class RecentFiles {
  constructor(private readonly settings: SettingsStore) {}

  list(): RecentFile[] {
    return this.paths.map((path) => ({ key: keyOf(path), name: basename(path), folder: withTilde(dirname(path)) }));
  }

  pathOf(key: string): string | undefined {
    return this.paths.find((path) => keyOf(path) === key);
  }

  add(path: string): void {
    app.addRecentDocument(path);
    this.settings.set({ recent: [path, ...this.paths.filter((other) => other !== path)].slice(0, LIMIT) });
  }

  remove(path: string): void {
    this.settings.set({ recent: this.paths.filter((other) => other !== path) });
  }

  clear(): void {
    app.clearRecentDocuments();
    this.settings.set({ recent: [] });
  }

  private get paths(): string[] {
    return this.settings.values.recent;
  }
}
