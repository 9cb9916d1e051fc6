import type { AudioReader, Samples } from '../core/audio';
import type { ByteSource } from './bytes';
import { BlockReader } from './codecs/block-reader';
import { type SampleDecoder, sampleDecoder } from './codecs/decode';
import { swapSampleBytes } from './codecs/swap';
import { WavError } from './error';
import { audioSource } from './extents';
import { isCompressed, sampleBytes } from './format';
import type { WavLayout } from './layout';

/** Small enough to stay in the processor's cache between reading and decoding. */
const BUFFER_BYTES = 2 ** 18;

/** All the readers in a thread share this buffer, which is safe because reads are synchronous. */
const buffer = new Uint8Array(BUFFER_BYTES);
const view = new DataView(buffer.buffer);

export class WavReader implements AudioReader {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  /** Whether any read so far has replaced a NaN or infinite sample with silence. */
  metNonFinite = false;
  private readonly audio: ByteSource;
  private readonly decoder: BlockReader | SampleDecoder;

  constructor(
    source: ByteSource,
    readonly layout: WavLayout,
  ) {
    const { format } = layout;
    if (format.codec === 'mp3') {
      throw new WavError('unsupported-codec', `"${layout.name}" holds MP3 (0x0055), which must be imported.`);
    }
    this.sampleRate = format.sampleRate;
    this.channelCount = format.channelCount;
    this.frameCount = layout.frameCount;
    this.audio = audioSource(source, layout.extents);
    this.decoder = isCompressed(format) ? new BlockReader(this.audio, layout) : sampleDecoder(format);
  }

  read(startFrame: number, frameCount: number, target: Samples): void {
    this.checkRange(startFrame, frameCount, target.length / this.channelCount);
    if (this.decoder instanceof BlockReader) return this.decoder.read(startFrame, frameCount, target);
    const { format } = this.layout;
    const stepFrames = Math.floor(BUFFER_BYTES / format.blockBytes);
    for (let done = 0; done < frameCount; done += stepFrames) {
      const count = Math.min(stepFrames, frameCount - done);
      this.readBytes(startFrame + done, count, buffer);
      if (format.bigEndian) swapSampleBytes(buffer.subarray(0, count * format.blockBytes), sampleBytes(format));
      const rest = target.subarray(done * this.channelCount);
      if (this.decoder(view, count * this.channelCount, rest)) this.metNonFinite = true;
    }
  }

  /** Copies frames to the start of `target` without decoding them. Throws for compressed audio. */
  readBytes(startFrame: number, frameCount: number, target: Uint8Array): void {
    const { format } = this.layout;
    if (isCompressed(format)) throw new RangeError('Compressed audio cannot be read as the bytes of frames');
    this.checkRange(startFrame, frameCount, target.length / format.blockBytes);
    this.audio.read(startFrame * format.blockBytes, target.subarray(0, frameCount * format.blockBytes));
  }

  private checkRange(startFrame: number, frameCount: number, targetFrames: number): void {
    const isWhole = Number.isInteger(startFrame) && Number.isInteger(frameCount) && startFrame >= 0 && frameCount >= 0;
    if (isWhole && startFrame + frameCount <= this.frameCount && frameCount <= targetFrames) return;
    throw new RangeError(
      `Cannot read ${frameCount} frames at ${startFrame} of ${this.frameCount} into ${targetFrames}`,
    );
  }
}
