import { ftruncateSync } from 'node:fs';
import type { Samples } from '../core/audio';
import { fileSink, fileSource, readRange } from '../wav/bytes';
import { planWav, type WavPlan, type WavRequest } from '../wav/plan';
import { fitsRiff } from '../wav/write/header-and-trailer';
import { DataWriter, writeHeaderAndTrailer } from '../wav/writer';

const BUFFER_SAMPLES = 1 << 18;
const MOVE_BYTES = 1 << 22;

/** Writes a WAV whose length is not known until the audio ends. `fd` must be open for reading too. */
export class GrowingWav {
  private plan: WavPlan;
  private readonly buffer: Samples;
  private filled = 0;

  constructor(
    private readonly fd: number,
    private request: Omit<WavRequest, 'frameCount'>,
    private readonly onMove: () => void,
  ) {
    this.plan = planWav({ ...request, frameCount: 0 });
    const { codec, validBits } = request.format;
    const SampleArray = validBits > (codec === 'float' ? 32 : 24) ? Float64Array : Float32Array;
    this.buffer = new SampleArray(BUFFER_SAMPLES - (BUFFER_SAMPLES % request.format.channelCount));
  }

  write(samples: Samples): void {
    for (let start = 0; start < samples.length;) {
      const part = samples.subarray(start, start + this.buffer.length - this.filled);
      this.buffer.set(part, this.filled);
      this.filled += part.length;
      start += part.length;
      if (this.filled === this.buffer.length) this.flush();
    }
  }

  /** Takes frames that are already in the file's format, and returns their count. */
  writeBytes(bytes: Uint8Array): number {
    if (this.filled > 0) this.flush();
    const count = bytes.length / this.plan.format.blockBytes;
    this.extend(count).writeBytes(bytes);
    return count;
  }

  get frameCount(): number {
    return this.plan.frameCount + this.filled / this.plan.format.channelCount;
  }

  /** `changes` has what is known only at the end, such as the markers at faults. */
  finish(changes: Partial<WavRequest>): void {
    this.flush();
    this.request = { ...this.request, ...changes };
    this.replan(this.plan.frameCount);
    writeHeaderAndTrailer(fileSink(this.fd), this.plan, this.request.original?.source);
    ftruncateSync(this.fd, this.plan.byteCount);
  }

  private flush(): void {
    const count = this.filled / this.plan.format.channelCount;
    this.extend(count).writeSamples(this.buffer, count);
    this.filled = 0;
  }

  /** Plans for more frames, and gives the writer for them. */
  private extend(count: number): DataWriter {
    const { format, frameCount: startFrame, container, dataOffset } = this.plan;
    const frameCount = startFrame + count;
    const dataByteCount = frameCount * format.blockBytes;
    // Planning encodes all of the metadata, so it waits until the header has to change.
    if (container === 'RIFF' && !fitsRiff(dataOffset + dataByteCount)) this.replan(frameCount);
    else this.plan = { ...this.plan, frameCount, dataByteCount };
    return new DataWriter(fileSink(this.fd), this.plan, startFrame);
  }

  private replan(frameCount: number): void {
    const written = this.plan;
    this.plan = planWav({ ...this.request, frameCount });
    if (this.plan.dataOffset !== written.dataOffset) this.moveAudio(written, this.plan.dataOffset);
  }

  /** At 4 GiB the file becomes RF64, whose header is longer. */
  private moveAudio({ dataOffset, dataByteCount }: WavPlan, newOffset: number): void {
    const starts = Array.from({ length: Math.ceil(dataByteCount / MOVE_BYTES) }, (_, index) => index * MOVE_BYTES);
    for (const start of newOffset > dataOffset ? starts.reverse() : starts) {
      this.onMove();
      const range = { offset: dataOffset + start, byteCount: Math.min(MOVE_BYTES, dataByteCount - start) };
      fileSink(this.fd).write(newOffset + start, readRange(fileSource(this.fd), range));
    }
  }
}
