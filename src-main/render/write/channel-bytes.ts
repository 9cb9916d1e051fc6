import { blockFramesFor } from '../../analysis/blocks';
import { sampleBytes, type WavFormat } from '../../wav/format';
import { PieceBytes, type FrameBytes } from './frame-bytes';
import type { SnapshotReader } from '../snapshot';

/** Some audio, and which of its channels to take, in order. */
export interface ChannelSource {
  readonly audio: SnapshotReader;
  readonly channels: readonly number[];
}

/** Puts channels side by side, from one source or several. Samples are copied as bytes wherever the encoding allows. */
export class ChannelBytes implements FrameBytes {
  private readonly inputs: (ChannelSource & { readonly bytes: PieceBytes })[];
  private readonly blockFrames: number;
  private readonly buffer: Uint8Array;

  constructor(
    sources: readonly ChannelSource[],
    private readonly format: WavFormat,
    dither: boolean,
  ) {
    this.inputs = sources.map((source) => {
      const { channelCount } = source.audio;
      const own = { ...format, channelCount, blockBytes: channelCount * sampleBytes(format) };
      return { ...source, bytes: new PieceBytes(source.audio, own, dither) };
    });
    const widest = Math.max(...sources.map(({ audio }) => audio.channelCount));
    this.blockFrames = blockFramesFor(widest);
    this.buffer = new Uint8Array(this.blockFrames * widest * sampleBytes(format));
  }

  get clippedSamples(): number {
    return this.inputs.reduce((sum, { bytes }) => sum + bytes.clippedSamples, 0);
  }

  fill(startFrame: number, frameCount: number, target: Uint8Array): void {
    const { buffer } = this;
    const [size, { blockBytes }] = [sampleBytes(this.format), this.format];
    for (let done = 0; done < frameCount; done += this.blockFrames) {
      const count = Math.min(this.blockFrames, frameCount - done);
      let first = done * blockBytes;
      for (const { audio, channels, bytes } of this.inputs) {
        const step = audio.channelCount * size;
        bytes.fill(startFrame + done, count, buffer);
        for (const channel of channels) {
          for (let from = channel * size, to = first; from < count * step; from += step, to += blockBytes) {
            for (let index = 0; index < size; index++) target[to + index] = buffer[from + index];
          }
          first += size;
        }
      }
    }
  }
}
