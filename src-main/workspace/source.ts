import { randomInt } from 'node:crypto';
import type { KeptChannels, SourceHandle } from '../document/snapshot';
import type { WavLayout } from '../wav/layout';
import type { FileStamp } from './file-stamp';

/** Random, so that an id means the same source in every journal and after every restart. */
export function newSourceId(): number {
  return randomInt(1, 2 ** 48);
}

export function scratchName(sourceId: number): string {
  return `${sourceId}.wav`;
}

/** An open WAV file whose audio pieces refer to. */
export class Source {
  /** Documents, the clipboard and running work each count. It is closed, and removed if scratch, at 0. */
  holdCount = 1;
  /** Operations that are using the descriptor now. */
  readerCount = 0;
  /** It was overwritten in place, so its audio is gone. */
  isStale = false;
  /** `path` no longer leads to it, so only the descriptor keeps it alive. */
  isAdrift = false;
  /** Null while it is closed for a moment. */
  fd: number | null;
  path: string;
  stamp: FileStamp;
  /** `path` is in the unsaved folder. */
  isScratch: boolean;
  /** Riffle made the file, so no other program has reason to touch it. */
  readonly isOwn: boolean;
  readonly layout: WavLayout;
  readonly kept?: KeptChannels;

  constructor(
    readonly id: number,
    file: Pick<Source, 'path' | 'stamp' | 'isScratch' | 'isOwn' | 'layout' | 'kept'> & { fd: number },
  ) {
    ({ fd: this.fd, path: this.path, stamp: this.stamp, isScratch: this.isScratch } = file);
    this.isOwn = file.isOwn;
    this.layout = file.layout;
    this.kept = file.kept;
  }

  /** Only a save needs the chunks and the kept channels, which can be large to post. */
  handle(forSaving: boolean): SourceHandle {
    const { fd, layout, kept, stamp } = this;
    if (fd === null) throw new TypeError(`"${layout.name}" is closed`);
    const handle = { fd, modifiedNs: stamp.modifiedNs };
    return forSaving ? { ...handle, layout, kept } : { ...handle, layout: { ...layout, chunks: [] } };
  }
}
