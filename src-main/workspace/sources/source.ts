import { randomInt } from 'node:crypto';
import { basename } from 'node:path';
import { RiffleError } from '../../core/error';
import { identityAt, type FileStamp } from '../../files/file-stamp';
import type { FileUser } from '../../files/file-users';
import type { SeekInfo } from '../../formats/seekable';
import { sourceChanged, type UntouchedChannels, type SourceHandle } from '../../render/snapshot';
import type { WavLayout } from '../../wav/layout';

/** Source ids are random, so that one means the same source in every journal and after every restart. */
export function newSourceId(): number {
  return randomInt(1, 2 ** 48);
}

export function scratchName(sourceId: number): string {
  return `${sourceId}.wav`;
}

export interface SourceDetails {
  readonly id: number;
  /** The name to use in messages. */
  readonly name: string;
  /** The user's file that it was opened from. Null for audio that Riffle made, such as the result of an effect. */
  readonly origin: string | null;
  /** Where it is read from: its origin, or a file in the unsaved folder. */
  readonly path: string;
  readonly stamp: FileStamp;
  readonly untouched?: UntouchedChannels;
  /** Only for a compressed file that is read directly, while it is being decoded. */
  readonly seekInfo?: SeekInfo;
}

/** A WAV file whose audio pieces refer to. */
export class Source implements FileUser {
  readonly use = 'reading';
  readonly id: number;
  readonly untouched?: UntouchedChannels;
  readonly seekInfo?: SeekInfo;
  name: string;
  origin: string | null;
  path: string;
  stamp: FileStamp;
  /** The references from tabs, the clipboard, jobs and waiting journals. At 0 it is closed, and deleted if scratch. */
  retainCount = 1;
  /** How many of the references are temporary, from reads and checks. */
  borrowCount = 0;
  /** Operations that are using the descriptor now. */
  readerCount = 0;
  /** Null while it is closed. The next read opens it. */
  fd: number | null = null;
  /** A source that is not ready is lost, until the right bytes are back at its path. */
  status: 'ready' | 'missing' | 'overwritten';
  /** `path` no longer leads to it, so only the descriptor keeps it alive. */
  isUnlinked = false;
  /** Saved files on other drives have all of its audio that is in use, so it stays closed and its drive can be ejected. */
  isEjectable = false;
  /** The user has been told that it could not be backed up. */
  isKnownAtRisk = false;
  /** The user chose to save over it without a backup. It is lost for good, however alike the new file looks. */
  isGivenUp = false;
  /** The error of a failed read, until the next check of the disk has looked into it. */
  readFault: unknown = null;

  /** `knownLayout` is null for a source that a journal names, until its file has been found. */
  constructor(
    details: SourceDetails,
    public knownLayout: WavLayout | null,
  ) {
    ({ id: this.id, name: this.name, origin: this.origin, untouched: this.untouched } = details);
    ({ path: this.path, stamp: this.stamp, seekInfo: this.seekInfo } = details);
    this.status = knownLayout ? 'ready' : 'missing';
  }

  /** Whether it is read from the unsaved folder: it was rendered there, or backed up there. */
  get isScratch(): boolean {
    return this.path !== this.origin;
  }

  get layout(): WavLayout {
    if (!this.knownLayout) throw this.lostError();
    return this.knownLayout;
  }

  /** A new source that reads the same file in another layout, such as the bytes that might be audio. */
  readAs(name: string, layout: WavLayout): Source {
    const { path, stamp } = this;
    return new Source({ id: newSourceId(), name, origin: path, path, stamp }, layout);
  }

  /** Follows its own file to a new path. */
  followRename(path: string): void {
    [this.name, this.origin, this.path] = [basename(path), path, path];
    this.knownLayout &&= { ...this.knownLayout, name: this.name };
  }

  identity(): string | Promise<string | null> {
    return this.fd === null ? identityAt(this.path) : this.stamp.identity;
  }

  lostError(): RiffleError {
    if (this.status !== 'missing') return sourceChanged(this.name);
    return new RiffleError('source-missing', `"${this.name}" cannot be reached. Connect its drive, or put it back.`);
  }

  /** What a worker needs to read it. Only a save gets the chunks and untouched channels, which can be large to post. */
  handle(forSaving: boolean): SourceHandle {
    const { fd, layout, untouched, stamp, seekInfo } = this;
    if (fd === null) throw new TypeError(`"${this.name}" is closed`);
    const handle = { fd, modifiedNs: stamp.modifiedNs, seekInfo };
    return forSaving ? { ...handle, layout, untouched } : { ...handle, layout: { ...layout, chunks: [] } };
  }
}
