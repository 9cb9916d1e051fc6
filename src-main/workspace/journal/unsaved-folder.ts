import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import fs from 'node:fs/promises';
import { join } from 'node:path';
import * as v from 'valibot';
import { ignoring } from '../../core/error';
import { removeAbandoned } from '../../files/safe-file';

const SET_ASIDE_DAYS = 30;

const saveNote = v.object({ version: v.literal(1), folder: v.string(), pid: v.number() });

/** Where unsaved work lives: journals, scratch audio, and a note for each save under way. */
export class UnsavedFolder {
  readonly path: string;
  /** The files that earlier launches left here. They are listed at once, before this launch adds any. */
  readonly leftovers: string[] = [];
  private readonly setAsidePath: string;

  constructor(dataFolder: string) {
    this.path = join(dataFolder, 'unsaved');
    this.setAsidePath = join(dataFolder, 'set-aside');
    try {
      this.leftovers = readdirSync(this.path).sort();
    } catch {
      // The folder does not exist yet. If it is unusable, the first write reports that.
    }
  }

  async create(): Promise<void> {
    await fs.mkdir(this.path, { recursive: true, mode: 0o700 });
  }

  pathOf(name: string): string {
    return join(this.path, name);
  }

  /**
   * Records that a save is writing in `folder`, so that the next launch can remove the temporary file if this process
   * is killed. Gives the function that removes the note. Neither throws: saving must work with a broken data folder.
   */
  async addSaveNote(folder: string): Promise<() => Promise<void>> {
    const note = this.pathOf(`${randomUUID()}.saving`);
    await this.create()
      .then(() => fs.writeFile(note, JSON.stringify({ version: 1, folder, pid: process.pid })))
      .catch(() => undefined);
    return () => fs.rm(note, { force: true }).catch(() => undefined);
  }

  async clearUpAfterSave(noteName: string): Promise<void> {
    const text = await fs.readFile(this.pathOf(noteName), 'utf8');
    const note = v.safeParse(v.pipe(v.string(), v.parseJson(), saveNote), text);
    if (note.success) await removeAbandoned(note.output.folder, note.output.pid);
  }

  /** Moves or copies files into a new, dated folder for what cannot be restored. Gives that folder's path. */
  async setAside({ moved, copied }: Record<'moved' | 'copied', readonly string[]>): Promise<string> {
    const folder = join(this.setAsidePath, new Date().toISOString().replace(/[:.]/g, '-'));
    await fs.mkdir(folder, { recursive: true, mode: 0o700 });
    for (const name of copied) {
      const [from, to] = [this.pathOf(name), join(folder, name)];
      await fs.link(from, to).catch(() => fs.copyFile(from, to));
    }
    for (const name of moved) await fs.rename(this.pathOf(name), join(folder, name));
    return folder;
  }

  async removeOldSetAside(): Promise<void> {
    for (const name of (await fs.readdir(this.setAsidePath).catch(ignoring('ENOENT', 'ENOTDIR'))) ?? []) {
      const path = join(this.setAsidePath, name);
      if (await isExpired(path)) await fs.rm(path, { recursive: true, force: true });
    }
  }
}

/** Whether a file has waited as long as Riffle keeps work that it cannot restore. */
export async function isExpired(path: string): Promise<boolean> {
  return Date.now() - (await fs.stat(path)).mtimeMs > SET_ASIDE_DAYS * 86_400_000;
}
