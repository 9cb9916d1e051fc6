import { access } from 'node:fs/promises';
import type { Disk } from './disk-io';
import { createReplacement } from './replacement-file';
import type { TakeFormat } from './take-format';
import { TakeNamer } from './take-name';
import { TakeWriter, type TakeFile } from './take-writer';

/** One file of a take. Its copies on two drives are the same, byte for byte. */
export interface FilePlan {
  readonly format: TakeFormat;
  readonly startedAtMs: number;
}

export interface WriterHooks {
  readonly journalPath: string;
  onFault(error: unknown): void;
  logError(error: unknown): void;
}

/** A folder that takes are written to. Each has disk threads of its own, so a drive that hangs holds up no other. */
export class TakeDrive {
  readonly #namer: TakeNamer;

  constructor(
    readonly disk: Disk,
    private readonly dataFolder: string,
    /** A missing folder for the second copy means that its drive is away, so that one is never created. */
    readonly isSecond: boolean,
  ) {
    this.#namer = new TakeNamer(disk);
  }

  openWriter(place: { folder: string; pattern: string }, plan: FilePlan, hooks: WriterHooks): TakeWriter {
    const { disk, dataFolder } = this;
    const startedAt = new Date(Math.round(plan.startedAtMs));
    const createFile = async (): Promise<TakeFile> => {
      if (this.isSecond) await access(place.folder);
      return this.#namer.create(place.folder, place.pattern, startedAt);
    };
    return new TakeWriter({
      ...plan,
      ...hooks,
      disk,
      createFile,
      createReplacement: (byteCount) =>
        createReplacement(disk, this.#namer, { ...place, dataFolder, startedAt, byteCount }),
    });
  }
}
