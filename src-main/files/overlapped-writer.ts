import fs from 'node:fs';
import { promisify } from 'node:util';

/** For writes of 2 MiB or more, Linux caches in huge pages, which in a virtual machine can take five times as long. */
const BUFFER_BYTES = 1 << 20;
const SYNC_EVERY_BYTES = 1 << 25;

/**
 * Writes bytes in order from an offset. While the caller fills one buffer the other is being written, and what is
 * written is being synced, so that the final fsync finds little left to do.
 */
export class OverlappedWriter {
  private filling = new Uint8Array(0);
  private spare = new Uint8Array(0);
  private unsyncedBytes = 0;
  private writing: Promise<void> = Promise.resolve();
  private syncing: Promise<void> | null = null;
  private failure: { error: unknown } | null = null;

  private constructor(
    private readonly fd: number,
    private byteOffset: number,
  ) {}

  /**
   * Writes `count` units, such as frames, which `fill` supplies a buffer at a time.
   * No write is still running once this settles, so the descriptor may be closed.
   */
  static async write(
    place: { fd: number; byteOffset: number; count: number; unitBytes: number },
    fill: (target: Uint8Array, first: number, count: number) => void,
  ): Promise<void> {
    const writer = new OverlappedWriter(place.fd, place.byteOffset);
    const step = Math.ceil(BUFFER_BYTES / place.unitBytes);
    try {
      for (let done = 0; done < place.count && !writer.failure; done += step) {
        const count = Math.min(step, place.count - done);
        await writer.send(count * place.unitBytes, (target) => fill(target, done, count));
      }
    } finally {
      await writer.writing;
      await writer.syncing;
    }
    if (writer.failure) throw writer.failure.error;
  }

  private async send(byteCount: number, fill: (target: Uint8Array) => void): Promise<void> {
    if (this.filling.length < byteCount) this.filling = new Uint8Array(byteCount);
    const bytes = this.filling.subarray(0, byteCount);
    fill(bytes);
    await this.writing;
    this.writing = this.writeOut(bytes, this.byteOffset).catch(this.fail);
    this.byteOffset += byteCount;
    [this.filling, this.spare] = [this.spare, this.filling];
  }

  private async writeOut(bytes: Uint8Array, byteOffset: number): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      done += (await promisify(fs.write)(this.fd, bytes, done, bytes.length - done, byteOffset + done)).bytesWritten;
    }
    this.unsyncedBytes += bytes.length;
    if (this.unsyncedBytes < SYNC_EVERY_BYTES || this.syncing) return;
    this.unsyncedBytes = 0;
    // Linux reports a failed write-back to one sync only, so an error from this sync must fail the whole write.
    this.syncing = promisify(fs.fdatasync)(this.fd)
      .catch(this.fail)
      .finally(() => (this.syncing = null));
  }

  private readonly fail = (error: unknown): void => {
    this.failure ??= { error };
  };
}
