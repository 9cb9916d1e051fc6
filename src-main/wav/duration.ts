import { framesInBlock } from './codecs/blocks';
import { isCompressed, type WavFormat } from './format';

/** The smallest whole unit of audio in this format, in bytes: a frame, a compressed block, or one byte for MP3. */
export function unitBytes(format: WavFormat): number {
  return format.codec === 'mp3' ? 1 : format.blockBytes;
}

/** How many frames `byteCount` bytes of audio decode to. Returns 0 for MP3, where the size does not tell. */
export function framesInBytes(format: WavFormat, byteCount: number): number {
  if (format.codec === 'mp3') return 0;
  const { blockBytes, framesPerBlock } = format;
  const lastFrames = isCompressed(format) ? Math.min(framesInBlock(format, byteCount % blockBytes), framesPerBlock) : 0;
  return Math.floor(byteCount / blockBytes) * framesPerBlock + lastFrames;
}

/** The playing time to put after a byte count in a message: " (1.500 s)" or " (62 min 5 s)". Empty for MP3. */
export function durationSuffix(format: WavFormat, byteCount: number): string {
  if (format.codec === 'mp3') return '';
  const seconds = framesInBytes(format, byteCount) / format.sampleRate;
  if (seconds < 60) return ` (${seconds.toFixed(3)} s)`;
  return ` (${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s)`;
}
