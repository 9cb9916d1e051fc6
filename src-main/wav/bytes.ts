import { fstatSync, readSync, writeSync } from 'node:fs';
import { WavError } from './error';

export interface ByteRange {
  readonly offset: number;
  readonly byteCount: number;
}

export interface ByteSource {
  readonly byteCount: number;
  /** Fills all of `target`, or throws. */
  read(offset: number, target: Uint8Array): void;
}

export interface ByteSink {
  /** Writes all of `bytes`, or throws. */
  write(offset: number, bytes: Uint8Array): void;
}

function shrank(): WavError {
  return new WavError('file-shrank', 'The file is shorter than when it was opened. Open it again.');
}

/** The caller keeps the descriptor, and closes it. */
export function fileSource(descriptor: number): ByteSource {
  return {
    byteCount: fstatSync(descriptor).size,
    read(offset, target) {
      for (let done = 0; done < target.length;) {
        const count = readSync(descriptor, target, done, target.length - done, offset + done);
        if (count === 0) throw shrank();
        done += count;
      }
    },
  };
}

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    byteCount: bytes.length,
    read(offset, target) {
      if (offset + target.length > bytes.length) throw shrank();
      target.set(bytes.subarray(offset, offset + target.length));
    },
  };
}

/** The caller keeps the descriptor, and syncs and closes it. */
export function fileSink(descriptor: number): ByteSink {
  return {
    write(offset, bytes) {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(descriptor, bytes, done, bytes.length - done, offset + done);
      }
    },
  };
}

export class MemorySink implements ByteSink {
  private buffer = new Uint8Array(0);
  private byteCount = 0;

  write(offset: number, bytes: Uint8Array): void {
    this.byteCount = Math.max(this.byteCount, offset + bytes.length);
    if (this.byteCount > this.buffer.length) {
      const grown = new Uint8Array(Math.max(this.byteCount, 2 * this.buffer.length));
      grown.set(this.buffer);
      this.buffer = grown;
    }
    this.buffer.set(bytes, offset);
  }

  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.byteCount);
  }
}

/** As much of the range as the source holds. */
export function readRange(source: ByteSource, { offset, byteCount }: ByteRange): Buffer {
  const bytes = Buffer.alloc(Math.max(0, Math.min(byteCount, source.byteCount - offset)));
  if (bytes.length > 0) source.read(offset, bytes);
  return bytes;
}
