import { randomInt } from 'node:crypto';
import { RiffleError } from '../../core/error';
import { sourceChanged, type KeptChannels, type SourceHandle } from '../../render/snapshot';
import { identityAt, type FileStamp } from '../../files/file-stamp';
import type { FileUser } from '../../files/file-users';
import type { WavLayout } from '../../wav/layout';

/** Random, so that an id means the same source in every journal and after every restart. */
export function newSourceId(): number {
  return randomInt(1, 2 ** 48);
}

export function scratchName(sourceId: number): string {
  return `${sourceId}.wav`;
}

export interface SourceDetails {
  readonly id: number;
  /** For messages. */
  readonly name: string;
  /** The user's file that it was opened from. Null for audio that Riffle made, such as the result of an effect. */
  readonly origin: string | null;
  /** Where it is read from: its origin, or a file in the unsaved folder. */
  readonly path: string;
  readonly stamp: FileStamp;
  readonly kept?: KeptChannels;
}

/** A WAV file whose audio pieces refer to. */
export class Source implements FileUser {
  readonly use = 'reading';
  readonly id: number;
  readonly name: string;
  readonly origin: string | null;
  readonly kept?: KeptChannels;
  path: string;
  stamp: FileStamp;
  /** Tabs, the clipboard, jobs and waiting journals each count. It is closed, and removed if scratch, at 0. */
  holdCount = 1;
  /** How many of those holds belong to reads and checks, which end by themselves. */
  borrowCount = 0;
  /** Operations that are using the descriptor now. */
  readerCount = 0;
  /** Null while it is closed. The next read opens it. */
  fd: number | null = null;
  /** A source that is not ready is lost, until the right bytes are back at its path. */
  status: 'ready' | 'missing' | 'overwritten';
  /** `path` no longer leads to it, so only the descriptor keeps it alive. */
  isUnlinked = false;
  /** Saved files on other drives have all that is in use of it, so it stays closed and its drive can be ejected. */
  isSpare = false;
  /** The user has been told that no copy of it could be kept. */
  isKnownAtRisk = false;
  /** The error of a failed read, until the next check of the disk has looked into it. */
  readFault: unknown = null;

  /** `knownLayout` is null for a source that a journal names, until its file has been found. */
  constructor(
    details: SourceDetails,
    public knownLayout: WavLayout | null,
  ) {
    ({ id: this.id, name: this.name, origin: this.origin, kept: this.kept } = details);
    ({ path: this.path, stamp: this.stamp } = details);
    this.status = knownLayout ? 'ready' : 'missing';
  }

  /** It lives in the unsaved folder. */
  get isScratch(): boolean {
    return this.path !== this.origin;
  }

  get layout(): WavLayout {
    if (!this.knownLayout) throw this.lostError();
    return this.knownLayout;
  }

  identity(): string | Promise<string | null> {
    return this.fd === null ? identityAt(this.path) : this.stamp.identity;
  }

  lostError(): RiffleError {
    if (this.status !== 'missing') return sourceChanged(this.name);
    return new RiffleError('source-missing', `"${this.name}" cannot be reached. Connect its drive, or put it back.`);
  }

  /** Only a save needs the chunks and the kept channels, which can be large to post. */
  handle(forSaving: boolean): SourceHandle {
    const { fd, layout, kept, stamp } = this;
    if (fd === null) throw new TypeError(`"${this.name}" is closed`);
    const handle = { fd, modifiedNs: stamp.modifiedNs };
    return forSaving ? { ...handle, layout, kept } : { ...handle, layout: { ...layout, chunks: [] } };
  }
}
