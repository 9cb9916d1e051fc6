import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { between, endOf, isBlankByte, runAt } from '../chunks/byte-search';
import { unitBytes } from '../duration';
import { isCompressed, type WavFormat } from '../format';
import { decodeSamples, probeBytes, type Texture, textureOf } from './classify-bytes';

/** Bytes behind some audio, which may be more of it. */
export interface Tail {
  readonly source: ByteSource;
  readonly format: WavFormat;
  /** The audio that is certain. The tail starts where this ends, which may be inside a frame. */
  readonly audio: ByteRange;
  readonly end: number;
  /** The tail counts as part of the file: the RIFF size covers it, or chunks follow it. */
  readonly isCounted: boolean;
}

const PROBES = 16;
/** Up to this much of one repeated byte is padding. */
const MAX_PADDING_BYTES = 4096;
/** A small binary record can pass for sound, so less than this must also join on smoothly. */
const MIN_UNCOUNTED_BYTES = 1024;
/** Signatures and certificates look like noise, and are smaller than this. */
const MIN_NOISE_BYTES = 2 ** 14;

/** Whether a run of this byte plays as silence. */
export function isSilentByte(byte: number, format: WavFormat): boolean {
  if (isCompressed(format)) return byte === 0 && (format.codec === 'ima-adpcm' || format.codec === 'ms-adpcm');
  if (format.codec === 'float' && byte !== 0) return false;
  return Math.abs(decodeSamples(Buffer.alloc(format.blockBytes, byte), format)[0]) < 0.001;
}

/** The textures of stretches from all over a range that starts on a frame. */
export function texturesIn(source: ByteSource, range: ByteRange, format: WavFormat): Texture[] {
  const byteCount = Math.min(probeBytes(format), range.byteCount);
  const count = Math.min(PROBES, Math.ceil(range.byteCount / byteCount));
  const stepUnits = (range.byteCount - byteCount) / Math.max(1, count - 1) / unitBytes(format);
  return Array.from({ length: count }, (_, index) => {
    const offset = range.offset + Math.floor(index * stepUnits) * unitBytes(format);
    return textureOf(readRange(source, { offset, byteCount }), format);
  });
}

/** The start of the frame that holds this offset. */
function frameStart({ audio, format }: Tail, offset: number): number {
  return offset - ((offset - audio.offset) % unitBytes(format));
}

/** The last whole frames of the audio that is certain. */
function lastAudio(tail: Tail): Buffer {
  const end = frameStart(tail, endOf(tail.audio));
  return readRange(tail.source, between(Math.max(tail.audio.offset, end - probeBytes(tail.format)), end));
}

function largestStep(samples: Float64Array, channelCount: number): number {
  let largest = 0;
  for (let at = channelCount; at < samples.length; at++) {
    largest = Math.max(largest, Math.abs(samples[at] - samples[at - channelCount]));
  }
  return largest;
}

/** Whether a short tail goes on from the audio, with steps from sample to sample that are not much larger. */
function joinsSmoothly(tail: Tail, looksLikeSound: boolean): boolean {
  const { source, format, audio, end, isCounted } = tail;
  const start = frameStart(tail, endOf(audio));
  const endsOnFrame = frameStart(tail, end) === end;
  if (isCompressed(format)) return looksLikeSound || (isCounted && endsOnFrame && format.codec !== 'mp3');
  if (isCounted && endsOnFrame && start < endOf(audio)) return true;
  const before = decodeSamples(lastAudio(tail), format);
  if (before.length < 2 * format.channelCount) return looksLikeSound;
  const joined = decodeSamples(readRange(source, between(start - format.blockBytes, end)), format);
  const count = joined.length - format.channelCount;
  const usualStep = largestStep(before, format.channelCount);
  // After audio that jumps about, any bytes would pass.
  const isTelling = usualStep < 0.25 ? count >= (isCounted ? 1 : 4) : looksLikeSound || (isCounted && count >= 4);
  return isTelling && largestStep(joined, format.channelCount) <= 2 * usualStep + 2 ** (2 - format.validBits);
}

/** Whether the tail is surely more audio. What only might be is for the user to judge. */
export function isAudio(tail: Tail): boolean {
  const { source, format, audio, end, isCounted } = tail;
  const range = between(endOf(audio), end);
  const isLong = range.byteCount > MAX_PADDING_BYTES;
  const first = runAt('start', source, range);
  if (first.byteCount === range.byteCount && (isBlankByte(first.byte) || range.byteCount > 2)) {
    return isLong && isSilentByte(first.byte, format) && (isCounted || !isBlankByte(first.byte));
  }
  // Silence or unused space at either end says nothing about what lies between.
  const contentStart = range.offset + first.byteCount - 1;
  const contentEnd = end - runAt('end', source, range).byteCount + 1;
  const all = texturesIn(source, between(frameStart(tail, contentStart), contentEnd), format);
  const textures = all.every((texture) => texture === 'fill') ? all : all.filter((texture) => texture !== 'fill');
  const isMostly = (wanted: Texture): boolean =>
    2 * textures.filter((texture) => texture === wanted).length >= textures.length;

  // A card that lost power can hold anything behind the recording, so a good start is enough.
  const looksLikeSound = isMostly('sound') || (textures[0] === 'sound' && textures[1] === 'sound');
  if (looksLikeSound) return isCounted || range.byteCount >= MIN_UNCOUNTED_BYTES || joinsSmoothly(tail, true);
  if (isMostly('too-short')) {
    return isLong ? isCounted && isSilentByte(first.byte, format) : joinsSmoothly(tail, false);
  }
  // Some sound does look like noise, text or fill. It is believed where the certain audio looks no different.
  const before = textureOf(lastAudio(tail), format);
  if (!isMostly(before === 'too-short' ? 'noise' : before)) return false;
  return range.byteCount >= MIN_NOISE_BYTES || (isCounted && (before !== 'too-short' || isLong));
}
