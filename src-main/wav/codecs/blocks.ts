import type { WavFormat } from '../format';

/** A block holds two GSM frames of 260 bits and 160 samples each. */
export const GSM_BLOCK_BYTES = 65;
export const GSM_BLOCK_FRAMES = 320;

export const IMA_HEADER_BYTES = 4;
export const MS_ADPCM_HEADER_BYTES = 7;

/** Decodes one block, whole or cut short, to interleaved samples. */
export type BlockDecoder = (block: Buffer, target: Int16Array) => void;

/** The frames that can be decoded from the first `byteCount` bytes of a block of compressed audio. */
export function framesInBlock(format: Pick<WavFormat, 'codec' | 'channelCount'>, byteCount: number): number {
  const { codec, channelCount } = format;
  if (codec === 'gsm') return Math.floor((2 * byteCount) / GSM_BLOCK_BYTES) * (GSM_BLOCK_FRAMES / 2);
  const codeBytes = byteCount - channelCount * (codec === 'ms-adpcm' ? MS_ADPCM_HEADER_BYTES : IMA_HEADER_BYTES);
  if (codeBytes < 0) return 0;
  if (codec === 'ms-adpcm') return 2 + Math.floor((2 * codeBytes) / channelCount);
  // IMA channels take turns in words of four bytes, and a frame is whole once the last channel has its part.
  const roundBytes = 4 * channelCount;
  const lastChannelBytes = Math.max(0, (codeBytes % roundBytes) - (roundBytes - 4));
  return 1 + 8 * Math.floor(codeBytes / roundBytes) + 2 * lastChannelBytes;
}
