import type { Samples } from '../../core/audio';
import type { ByteSource } from '../bytes';
import type { WavLayout } from '../layout';
import type { BlockDecoder } from './blocks';
import { GsmDecoder } from './gsm';
import { imaAdpcmDecoder } from './ima-adpcm';
import { msAdpcmDecoder } from './ms-adpcm';

const WINDOW_BYTES = 2 ** 16;
const GSM_CHECKPOINT_BLOCKS = 128;

/** Random access to ADPCM and GSM, which decode a block at a time. `audio` contains the blocks and nothing else. */
export class BlockReader {
  private readonly samples: Int16Array;
  private readonly window: Buffer;
  private readonly load: (index: number) => void;
  private windowOffset = 0;
  private windowBytes = 0;
  private loaded = -1;

  constructor(
    private readonly audio: ByteSource,
    private readonly layout: WavLayout,
  ) {
    const { format } = layout;
    this.samples = new Int16Array(format.framesPerBlock * format.channelCount);
    this.window = Buffer.alloc(Math.min(WINDOW_BYTES, layout.dataByteCount));
    if (format.codec === 'gsm') this.load = this.gsmLoader();
    else this.load = this.adpcmLoader((format.codec === 'ms-adpcm' ? msAdpcmDecoder : imaAdpcmDecoder)(format));
  }

  read(startFrame: number, frameCount: number, target: Samples): void {
    const { samples } = this;
    const { channelCount } = this.layout.format;
    const sampleCount = frameCount * channelCount;
    for (let done = 0; done < sampleCount;) {
      const position = startFrame * channelCount + done;
      const block = Math.floor(position / samples.length);
      if (block !== this.loaded) this.load(block);
      this.loaded = block;
      const first = position % samples.length;
      const end = Math.min(samples.length, first + sampleCount - done);
      for (let index = first; index < end; index++) target[done++] = samples[index] / 0x8000;
    }
  }

  private block(index: number): Buffer {
    const { dataByteCount, format } = this.layout;
    const offset = index * format.blockBytes;
    const end = Math.min(offset + format.blockBytes, dataByteCount);
    if (offset < this.windowOffset || end > this.windowOffset + this.windowBytes) {
      const byteCount = Math.min(this.window.length, dataByteCount - offset);
      this.windowBytes = 0;
      this.audio.read(offset, this.window.subarray(0, byteCount));
      this.windowOffset = offset;
      this.windowBytes = byteCount;
    }
    return this.window.subarray(offset - this.windowOffset, end - this.windowOffset);
  }

  private adpcmLoader(decode: BlockDecoder): (index: number) => void {
    return (index) => decode(this.block(index), this.samples);
  }

  /**
   * Each GSM block depends on all earlier ones, so the decoder's state is saved at intervals for seeks to start from.
   */
  private gsmLoader(): (index: number) => void {
    const decoder = new GsmDecoder();
    const checkpoints = [decoder.state.slice()];
    let next = 0;
    return (index) => {
      const nearest = Math.min(Math.floor(index / GSM_CHECKPOINT_BLOCKS), checkpoints.length - 1);
      if (next > index || next < nearest * GSM_CHECKPOINT_BLOCKS) {
        decoder.state.set(checkpoints[nearest]);
        next = nearest * GSM_CHECKPOINT_BLOCKS;
      }
      this.loaded = -1;
      while (next <= index) {
        decoder.decode(this.block(next), this.samples);
        if (++next === checkpoints.length * GSM_CHECKPOINT_BLOCKS) checkpoints.push(decoder.state.slice());
      }
    };
  }
}
