import { framesInBlock } from './codecs/blocks';
import { isCompressed, type WavFormat } from './format';

/** The size that audio in this format comes in: a frame, a compressed block, or for MP3 a byte. */
export function unitBytes(format: WavFormat): number {
  return format.codec === 'mp3' ? 1 : format.blockBytes;
}

/** The frames that so many bytes of audio decode to. For MP3 that cannot be known, and this gives 0. */
export function framesInBytes(format: WavFormat, byteCount: number): number {
  if (format.codec === 'mp3') return 0;
  const { blockBytes, framesPerBlock } = format;
  const lastFrames = isCompressed(format) ? Math.min(framesInBlock(format, byteCount % blockBytes), framesPerBlock) : 0;
  return Math.floor(byteCount / blockBytes) * framesPerBlock + lastFrames;
}

/** How long the bytes would play, to go after their count in a sentence: " (1.500 s)" or " (62 min 5 s)". Empty for MP3. */
export function timeOfBytes(format: WavFormat, byteCount: number): string {
  if (format.codec === 'mp3') return '';
  const seconds = framesInBytes(format, byteCount) / format.sampleRate;
  if (seconds < 60) return ` (${seconds.toFixed(3)} s)`;
  return ` (${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s)`;
}
