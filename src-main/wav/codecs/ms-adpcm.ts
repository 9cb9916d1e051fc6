import type { WavFormat } from '../format';
import { type BlockDecoder, framesInBlock, MS_ADPCM_HEADER_BYTES } from './blocks';

const STANDARD_COEFFICIENTS = [256, 0, 512, -256, 0, 0, 192, 64, 240, 0, 460, -208, 392, -232];
const ADAPTATION = Int16Array.of(230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230);
const MIN_STEP = 16;
/** Only damaged data gets here. The cap keeps the next product within 32 bits. */
const MAX_STEP = 2 ** 21;

export function msAdpcmDecoder(format: WavFormat): BlockDecoder {
  const { channelCount, framesPerBlock, coefficients = STANDARD_COEFFICIENTS } = format;
  const codesOffset = channelCount * MS_ADPCM_HEADER_BYTES;
  return (block, target) => {
    const sampleCount = Math.min(framesInBlock(format, block.length), framesPerBlock) * channelCount;
    for (let channel = 0; channel < channelCount; channel++) {
      const pair = 2 * block[channel] < coefficients.length ? 2 * block[channel] : 0;
      const lastWeight = coefficients[pair];
      const olderWeight = coefficients[pair + 1];
      let step = block.readInt16LE(channelCount + 2 * channel);
      let last = block.readInt16LE(3 * channelCount + 2 * channel);
      let older = block.readInt16LE(5 * channelCount + 2 * channel);
      target[channel] = older;
      target[channelCount + channel] = last;
      for (let index = channel; index < sampleCount - 2 * channelCount; index += channelCount) {
        const byte = block[codesOffset + (index >> 1)];
        const code = index & 1 ? byte & 15 : byte >> 4;
        const sample = ((last * lastWeight + older * olderWeight) >> 8) + ((code << 28) >> 28) * step;
        older = last;
        last = Math.max(-0x8000, Math.min(sample, 0x7fff));
        step = Math.max(MIN_STEP, Math.min((ADAPTATION[code] * step) >> 8, MAX_STEP));
        target[2 * channelCount + index] = last;
      }
    }
  };
}
