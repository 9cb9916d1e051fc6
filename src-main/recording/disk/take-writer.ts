import type { TakeMarker } from '../../api/calls/recording-calls';
import type { Samples } from '../../core/audio';
import { errorCode } from '../../core/error';
import { fingerprintOf, identityOf, statDescriptor } from '../../files/file-stamp';
import { addFileUser } from '../../files/file-users';
import { SampleEncoder } from '../../wav/codecs/encode';
import type { Marker } from '../../wav/metadata/model';
import { headerFingerprint, takeHeader, type TakeHeader } from '../../wav/take-header';
import { writeAll, type Disk, type DiskFile } from './disk-io';
import { checkpoint, cuesOf, finalizeTakeFile } from './header-updates';
import { locateTake, readBytes } from './moved-file';
import { bytesPerSecondOf, wavFormatOf, type TakeFormat } from './take-format';
import { TakeJournal } from './take-journal';
import { lostFileWarning, type LostFile } from '../take-warnings';

const CHECKPOINT_MS = 300;
/** How often to check whether another program has moved, deleted or overwritten the file. */
const LOCATE_MS = 1000;
const OUT_OF_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];
const COPY_BYTES = 2 ** 20;

/** The most audio that may wait in memory for a slow disk. The limit in bytes is reached only by very wide takes. */
export const MAX_QUEUED_SECONDS = 240;
const MAX_QUEUED_BYTES = 2 ** 30;
/** A long queue is written this many blocks at a time, since each write is a copy of them. */
const BLOCKS_PER_WRITE = 100;

export interface TakeFile {
  readonly path: string;
  readonly file: DiskFile;
}

export interface WriterSetup {
  readonly disk: Disk;
  readonly journalPath: string;
  readonly format: TakeFormat;
  readonly startedAtMs: number;
  createFile(): Promise<TakeFile>;
  /** Creates a new file for a take whose own was deleted or overwritten. Null if no drive has room for `byteCount`. */
  createReplacement(byteCount: number): Promise<TakeFile | null>;
  /** Called when a write fails, after which no more audio is written. */
  onFault(error: unknown): void;
  logError(error: unknown): void;
}

/** The parts of a finished take that are not in a file at its path, and so must be passed to the tab that opens it. */
export interface TakeRemains {
  /** The markers that could not be written to the file, as when the disk is full. */
  readonly markers: readonly Marker[];
  /** The descriptor of the file, if it was deleted and could not be copied. The receiver must close it. */
  readonly fd?: number;
}

export interface TakeOutcome extends TakeRemains {
  /** Null when no audio reached the disk. */
  readonly path: string | null;
  readonly frameCount: number;
  /** False if the file still lacks its final sizes or its markers. The next launch then tries to add them. */
  readonly complete: boolean;
  readonly fault?: unknown;
  /** A message for the user, if another program deleted, replaced or overwrote the file. */
  readonly warning?: string;
}

/**
 * Streams a take into a file that is a valid WAV at all times. Audio queues in memory while the disk is busy. One timer
 * checkpoints the header's sizes, and another checks that the file has not been moved or deleted.
 */
export class TakeWriter {
  readonly #header: TakeHeader;
  readonly #encoder: SampleEncoder;
  readonly #journal: TakeJournal;
  readonly #maxQueuedBytes: number;
  readonly #markers: TakeMarker[] = [];
  readonly #queue: Uint8Array[] = [];
  readonly #checkpointTimer = setInterval(() => this.#startCheckpoint(), CHECKPOINT_MS);
  readonly #locateTimer = setInterval(() => this.#startLocating(), LOCATE_MS);
  readonly #unregisterFileUser = addFileUser({ use: 'recording', identity: () => this.#identity() });
  #target: TakeFile | undefined;
  #lost: LostFile | undefined;
  #hasCopyFailed = false;
  #writing: Promise<void> | undefined;
  #checkpointing: Promise<void> | undefined;
  #locating: Promise<void> | undefined;
  #fault: unknown;
  #acceptedBytes = 0;
  #writtenBytes = 0;
  #syncedFrames = 0;

  constructor(private readonly setup: WriterSetup) {
    const format = wavFormatOf(setup.format);
    this.#header = takeHeader(format, setup.startedAtMs, setup.format.tracks);
    this.#maxQueuedBytes = Math.min(MAX_QUEUED_BYTES, MAX_QUEUED_SECONDS * bytesPerSecondOf(setup.format));
    this.#encoder = new SampleEncoder(format);
    this.#journal = new TakeJournal(setup.disk, setup.journalPath, setup.logError);
    this.#writing = this.#write();
  }

  /** Undefined until the file has been made. */
  get path(): string | undefined {
    return this.#target?.path;
  }

  get unsyncedFrames(): number {
    return this.#acceptedBytes / this.#header.frameBytes - this.#syncedFrames;
  }

  get warning(): string | undefined {
    return this.#lost && lostFileWarning(this.#lost);
  }

  /** Queues samples to be written. Returns false if the queue is full, in which case they are dropped. */
  append(samples: Samples): boolean {
    if (this.#fault) return true;
    if (this.#acceptedBytes - this.#writtenBytes >= this.#maxQueuedBytes) return false;
    const bytes = this.#encoder.encode(samples, samples.length).slice();
    this.#queue.push(bytes);
    this.#acceptedBytes += bytes.length;
    this.#writing ??= this.#write();
    return true;
  }

  mark(marker: TakeMarker): void {
    this.#markers.push(marker);
    if (this.#target) void this.#journal.add({ marker });
  }

  /** `index` counts this file's markers in the order that they were added. */
  nameMarker(index: number, label: string): void {
    this.#markers[index] = { ...this.#markers[index], label };
    if (this.#target) void this.#journal.add({ name: { index, label } });
  }

  /** Writes the queued audio, finalizes the file as far as the disk allows, and closes it. It never rejects. */
  async finish(): Promise<TakeOutcome> {
    clearInterval(this.#locateTimer);
    await this.#writing;
    clearInterval(this.#checkpointTimer);
    await Promise.all([this.#checkpointing, this.#locating]);
    this.#hasCopyFailed = false;
    this.#startLocating();
    await this.#locating;
    return this.#close().finally(this.#unregisterFileUser);
  }

  async #close(): Promise<TakeOutcome> {
    if (!this.#target) return { path: null, frameCount: 0, complete: true, markers: [], fault: this.#fault };
    if (this.#hasDriveFailed() && !this.#lost?.newPath) this.#lost = undefined;
    const { path, file } = this.#target;
    const frameCount = this.#writtenFrames();
    const isFinalized = frameCount === 0 || (await this.#finalize(file, frameCount));
    const isUnlinked = this.#lost?.kind === 'gone' && !this.#lost.newPath;
    if (!isUnlinked) await file.close().catch((error) => this.#fail(error));
    if (frameCount === 0) await this.setup.disk.remove(path).catch(this.setup.logError);
    await this.#journal.close({ keep: !isFinalized && !isUnlinked });
    return {
      path: frameCount > 0 ? path : null,
      frameCount,
      complete: isFinalized || isUnlinked,
      markers: isFinalized ? [] : cuesOf(this.#markers, frameCount),
      fd: isUnlinked ? file.fd : undefined,
      fault: this.#fault,
      warning: this.#lost && lostFileWarning(this.#lost, true),
    };
  }

  async #identity(): Promise<string | null> {
    return this.#target ? statDescriptor(this.#target.file.fd).then(identityOf, () => null) : null;
  }

  #writtenFrames(): number {
    return Math.floor(this.#writtenBytes / this.#header.frameBytes);
  }

  async #write(): Promise<void> {
    try {
      const file = this.#target?.file ?? (await this.#create());
      do {
        // Write many blocks at once, so that a slow disk can catch up.
        let bytes: Uint8Array = Buffer.concat(this.#queue.splice(0, BLOCKS_PER_WRITE));
        do {
          const byteCount = await file.write(bytes, this.#header.bytes.length + this.#writtenBytes);
          this.#writtenBytes += byteCount;
          bytes = bytes.subarray(byteCount);
        } while (bytes.length > 0);
      } while (this.#queue.length > 0);
    } catch (error) {
      this.#fail(error);
    }
    this.#writing = undefined;
  }

  async #create(): Promise<DiskFile> {
    const { path, file } = (this.#target = await this.setup.createFile());
    void this.#journal.begin(path, headerFingerprint(this.#header));
    for (const marker of this.#markers) void this.#journal.add({ marker });
    void this.#journalFileLocation();
    await writeAll(file, this.#header.bytes, 0);
    return file;
  }

  async #journalFileLocation(): Promise<void> {
    const identity = await this.#identity();
    if (this.#target && identity) await this.#journal.add({ place: { path: this.#target.path, identity } });
  }

  #startCheckpoint(): void {
    if (!this.#target || this.#fault) return;
    this.#checkpointing ??= this.#checkpoint(this.#target.file)
      .catch((error) => this.#fail(error))
      .finally(() => (this.#checkpointing = undefined));
  }

  async #checkpoint(file: DiskFile): Promise<void> {
    // Declare an even number of frames. An odd byte count needs a pad byte, but the next audio is already there.
    const frameCount = 2 * Math.floor(this.#writtenFrames() / 2);
    if (frameCount > this.#syncedFrames) await checkpoint(file, this.#header, frameCount);
    this.#syncedFrames = frameCount;
    await this.#journal.sync();
  }

  /**
   * Whether writing failed for a reason other than lack of space, such as an unplugged drive. The file then only seems
   * to be deleted: it is still on the drive, and is repaired when the drive is back.
   */
  #hasDriveFailed(): boolean {
    return this.#fault !== undefined && !OUT_OF_ROOM.includes(errorCode(this.#fault) ?? '');
  }

  #startLocating(): void {
    if (!this.#target || this.#writtenFrames() === 0 || this.#hasDriveFailed()) return;
    this.#locating ??= this.#locate(this.#target)
      .catch(this.setup.logError)
      .finally(() => (this.#locating = undefined));
  }

  /** Follows the file if it has moved, and copies the take to a new file if it was deleted, replaced or overwritten. */
  async #locate({ path, file }: TakeFile): Promise<void> {
    const byteCount = this.#header.bytes.length + this.#writtenBytes;
    const location = await locateTake(file.fd, path, this.#header, byteCount);
    if (location.kind === 'there' || location.kind === 'moved') {
      if (this.#lost?.kind === 'gone' && !this.#lost.newPath) this.#lost = undefined;
      if (location.kind === 'moved') this.#target = { path: location.path, file };
      return location.kind === 'moved' ? this.#journalFileLocation() : undefined;
    }
    // Overwritten audio cannot be restored, so `isDamaged` stays set whatever happens to the file next.
    const isDamaged = location.kind === 'overwritten' || !!this.#lost?.isDamaged;
    const lost = (this.#lost = { kind: location.kind, path, isDamaged });
    const replacement = this.#hasCopyFailed ? null : await this.setup.createReplacement(byteCount);
    if (replacement && (await this.#moveTo(replacement, file))) this.#lost = { ...lost, newPath: replacement.path };
    else if (location.kind === 'overwritten') await this.#restoreHeader(file);
  }

  async #restoreHeader(file: DiskFile): Promise<void> {
    await writeAll(file, this.#header.bytes, 0);
    this.#syncedFrames = 0;
  }

  /**
   * Copies the take to `replacement` and switches to it. New audio keeps going to the old file during the copy, so that
   * none has to wait in memory.
   */
  async #moveTo(replacement: TakeFile, old: DiskFile): Promise<boolean> {
    const { length: headerBytes } = this.#header.bytes;
    try {
      await writeAll(replacement.file, this.#header.bytes, 0);
      for (let copied = 0; copied < this.#writtenBytes || this.#writing || this.#checkpointing;) {
        if (copied === this.#writtenBytes) await Promise.all([this.#checkpointing, this.#writing]);
        const bytes = await readBytes(old.fd, headerBytes + copied, Math.min(COPY_BYTES, this.#writtenBytes - copied));
        await writeAll(replacement.file, bytes, headerBytes + copied);
        copied += bytes.length;
      }
    } catch (error) {
      this.setup.logError(error);
      this.#hasCopyFailed = true;
      await replacement.file.close();
      await this.setup.disk.remove(replacement.path);
      return false;
    }
    this.#target = replacement;
    this.#syncedFrames = 0;
    await this.#journalFileLocation();
    await old.close().catch(this.setup.logError);
    return true;
  }

  async #finalize(file: DiskFile, frameCount: number): Promise<boolean> {
    const { bytes, frameBytes } = this.#header;
    const audio = await fingerprintOf(file.fd, frameCount * frameBytes, bytes.length).catch(() => undefined);
    await this.#journal.add({ end: frameCount, audio });
    await this.#journal.sync();
    try {
      await finalizeTakeFile(file, this.#header, frameCount, this.#markers);
      return true;
    } catch (error) {
      this.#fail(error);
      // Try again without the markers, which may be all that does not fit. The journal still has them.
      await finalizeTakeFile(file, this.#header, frameCount, []).catch(this.setup.logError);
      return false;
    }
  }

  #fail(error: unknown): void {
    if (this.#fault) return this.setup.logError(error);
    this.#fault = error;
    this.#queue.length = 0;
    this.setup.onFault(error);
  }
}
