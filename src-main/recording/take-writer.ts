import type { TakeMarker } from '../api/recording-calls';
import { SampleEncoder } from '../wav/codecs/encode';
import { takeHeader, type TakeHeader } from '../wav/take';
import { writeAll, type Disk, type DiskFile } from './disk';
import { checkpoint, fingerprint, sealTake, wavFormatOf, type TakeFormat } from './take-file';
import { TakeJournal } from './take-journal';

const CHECKPOINT_MS = 300;

/** Nearly four minutes of 24-bit stereo at 48 kHz. */
export const MAX_QUEUED_BYTES = 64 * 2 ** 20;

export interface WriterSetup {
  readonly disk: Disk;
  readonly dataFolder: string;
  readonly format: TakeFormat;
  readonly startedAt: Date;
  createFile(): Promise<{ path: string; file: DiskFile }>;
  /** A write has failed, and no more audio will be written. The outcome of `finish` has the cause. */
  onFault(): void;
  logError(error: unknown): void;
}

export interface TakeOutcome {
  /** Null when no audio reached the disk. */
  readonly path: string | null;
  /** False when the file still lacks its last sizes or its markers. The next launch then tries again. */
  readonly complete: boolean;
  readonly fault?: unknown;
}

/** Streams a take into a file that is valid all along. Audio queues in memory while the disk is busy. */
export class TakeWriter {
  readonly #header: TakeHeader;
  readonly #encoder: SampleEncoder;
  readonly #journal: TakeJournal;
  readonly #markers: TakeMarker[] = [];
  readonly #queue: Uint8Array[] = [];
  readonly #timer = setInterval(() => this.#startCheckpoint(), CHECKPOINT_MS);
  #target: { path: string; file: DiskFile } | undefined;
  #writing: Promise<void> | undefined;
  #checkpointing: Promise<void> | undefined;
  #fault: unknown;
  #acceptedBytes = 0;
  #writtenBytes = 0;
  #syncedFrames = 0;

  constructor(private readonly setup: WriterSetup) {
    const format = wavFormatOf(setup.format);
    this.#header = takeHeader(format, setup.startedAt);
    this.#encoder = new SampleEncoder(format);
    this.#journal = new TakeJournal(setup.disk, setup.dataFolder, setup.logError);
    this.#writing = this.#write();
  }

  /** Undefined until the file has been made. */
  get path(): string | undefined {
    return this.#target?.path;
  }

  get unsyncedFrames(): number {
    return this.#acceptedBytes / this.#header.frameBytes - this.#syncedFrames;
  }

  /** False when the queue is full, and the samples were dropped. */
  append(samples: Float32Array): boolean {
    if (this.#fault) return true;
    if (this.#acceptedBytes - this.#writtenBytes >= MAX_QUEUED_BYTES) return false;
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

  /** Writes what is queued, and leaves the best file that the disk allows. It never rejects. */
  async finish(): Promise<TakeOutcome> {
    await this.#writing;
    clearInterval(this.#timer);
    await this.#checkpointing;
    if (!this.#target) return { path: null, complete: true, fault: this.#fault };

    const { path, file } = this.#target;
    const frameCount = this.#writtenFrames();
    const complete = frameCount === 0 || (await this.#seal(file, frameCount));
    await file.close().catch((error) => this.#fail(error));
    if (frameCount === 0) await this.setup.disk.remove(path).catch(this.setup.logError);
    await this.#journal.close({ keep: !complete });
    return { path: frameCount > 0 ? path : null, complete, fault: this.#fault };
  }

  #writtenFrames(): number {
    return Math.floor(this.#writtenBytes / this.#header.frameBytes);
  }

  async #write(): Promise<void> {
    try {
      const file = this.#target?.file ?? (await this.#create());
      do {
        // One write takes all that has queued, so a slow disk catches up.
        let bytes: Uint8Array = Buffer.concat(this.#queue.splice(0));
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
    void this.#journal.begin(path, fingerprint(this.#header));
    for (const marker of this.#markers) void this.#journal.add({ marker });
    await writeAll(file, this.#header.bytes, 0);
    return file;
  }

  #startCheckpoint(): void {
    if (!this.#target || this.#fault) return;
    this.#checkpointing ??= this.#checkpoint(this.#target.file)
      .catch((error) => this.#fail(error))
      .finally(() => (this.#checkpointing = undefined));
  }

  async #checkpoint(file: DiskFile): Promise<void> {
    // An even count needs no pad byte after it, where the next audio already is.
    const frameCount = 2 * Math.floor(this.#writtenFrames() / 2);
    if (frameCount > this.#syncedFrames) await checkpoint(file, this.#header, frameCount);
    this.#syncedFrames = frameCount;
    await this.#journal.sync();
  }

  async #seal(file: DiskFile, frameCount: number): Promise<boolean> {
    await this.#journal.add({ end: frameCount });
    await this.#journal.sync();
    try {
      await sealTake(file, this.#header, frameCount, this.#markers);
      return true;
    } catch (error) {
      this.#fail(error);
      // The markers may be all that does not fit. They stay in the journal.
      await sealTake(file, this.#header, frameCount, []).catch(this.setup.logError);
      return false;
    }
  }

  #fail(error: unknown): void {
    if (this.#fault) return this.setup.logError(error);
    this.#fault = error;
    this.#queue.length = 0;
    this.setup.onFault();
  }
}
