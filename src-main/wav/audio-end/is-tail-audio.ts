// Decides whether the bytes after the stated end of a `data` chunk are more audio.
import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { between, endOf, isBlankByte, runAt } from '../chunks/byte-search';
import { unitBytes } from '../duration';
import { isCompressed, type WavFormat } from '../format';
import { decodeSamples, probeBytes, type ByteClass, classifyBytes } from './classify-bytes';

/** The bytes that follow some known audio, and may be more of it. */
export interface Tail {
  readonly source: ByteSource;
  readonly format: WavFormat;
  /** The known audio. The tail starts where this ends, which may be in the middle of a frame. */
  readonly audio: ByteRange;
  readonly end: number;
  /** The RIFF size covers the tail, or chunks follow it. */
  readonly isPartOfFile: boolean;
}

const PROBES = 16;
/** A run of one repeated byte is taken for padding, up to this length. */
const MAX_PADDING_BYTES = 4096;
/**
 * A small binary record can look like sound. So a tail that is shorter than this, and not `isPartOfFile`, must also
 * join the known audio smoothly.
 */
const MIN_OUTSIDE_FILE_BYTES = 1024;
/** Digital signatures and certificates look like noise, but are smaller than this. */
const MIN_NOISE_BYTES = 2 ** 14;

/** Whether a run of this byte plays as silence. */
export function isSilentByte(byte: number, format: WavFormat): boolean {
  if (isCompressed(format)) return byte === 0 && (format.codec === 'ima-adpcm' || format.codec === 'ms-adpcm');
  if (format.codec === 'float' && byte !== 0) return false;
  return Math.abs(decodeSamples(Buffer.alloc(format.blockBytes, byte), format)[0]) < 0.001;
}

/** Classifies up to `PROBES` evenly spaced parts of a range, which must start on a frame. */
export function classifyRange(source: ByteSource, range: ByteRange, format: WavFormat): ByteClass[] {
  const byteCount = Math.min(probeBytes(format), range.byteCount);
  const count = Math.min(PROBES, Math.ceil(range.byteCount / byteCount));
  const stepUnits = (range.byteCount - byteCount) / Math.max(1, count - 1) / unitBytes(format);
  return Array.from({ length: count }, (_, index) => {
    const offset = range.offset + Math.floor(index * stepUnits) * unitBytes(format);
    return classifyBytes(readRange(source, { offset, byteCount }), format);
  });
}

/** The start of the frame that contains this file offset. */
function frameStart({ audio, format }: Tail, offset: number): number {
  return offset - ((offset - audio.offset) % unitBytes(format));
}

/** The last whole frames of the known audio. */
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

/** Whether a short tail continues the known audio, with steps between samples that are not much larger. */
function joinsSmoothly(tail: Tail, looksLikeSound: boolean): boolean {
  const { source, format, audio, end, isPartOfFile } = tail;
  const start = frameStart(tail, endOf(audio));
  const endsOnFrame = frameStart(tail, end) === end;
  if (isCompressed(format)) return looksLikeSound || (isPartOfFile && endsOnFrame && format.codec !== 'mp3');
  if (isPartOfFile && endsOnFrame && start < endOf(audio)) return true;
  const before = decodeSamples(lastAudio(tail), format);
  if (before.length < 2 * format.channelCount) return looksLikeSound;
  const joined = decodeSamples(readRange(source, between(start - format.blockBytes, end)), format);
  const count = joined.length - format.channelCount;
  const usualStep = largestStep(before, format.channelCount);
  // If the known audio itself has large steps, any bytes would pass, so more evidence is needed.
  const hasEnoughEvidence =
    usualStep < 0.25 ? count >= (isPartOfFile ? 1 : 4) : looksLikeSound || (isPartOfFile && count >= 4);
  return hasEnoughEvidence && largestStep(joined, format.channelCount) <= 2 * usualStep + 2 ** (2 - format.validBits);
}

/** Whether the tail is certainly more audio. A doubtful tail gives false, and is left for the user to judge. */
export function isTailAudio(tail: Tail): boolean {
  const { source, format, audio, end, isPartOfFile } = tail;
  const range = between(endOf(audio), end);
  const isLong = range.byteCount > MAX_PADDING_BYTES;
  const first = runAt('start', source, range);
  if (first.byteCount === range.byteCount && (isBlankByte(first.byte) || range.byteCount > 2)) {
    return isLong && isSilentByte(first.byte, format) && (isPartOfFile || !isBlankByte(first.byte));
  }
  // Skip silence or unused space at either end, which says nothing about the bytes in between.
  const contentStart = range.offset + first.byteCount - 1;
  const contentEnd = end - runAt('end', source, range).byteCount + 1;
  const all = classifyRange(source, between(frameStart(tail, contentStart), contentEnd), format);
  const classes = all.every((byteClass) => byteClass === 'fill')
    ? all
    : all.filter((byteClass) => byteClass !== 'fill');
  const isMostly = (wanted: ByteClass): boolean =>
    2 * classes.filter((byteClass) => byteClass === wanted).length >= classes.length;

  // A memory card that lost power can have anything after the recording, so a start that looks like sound is enough.
  const looksLikeSound = isMostly('sound') || (classes[0] === 'sound' && classes[1] === 'sound');
  if (looksLikeSound) return isPartOfFile || range.byteCount >= MIN_OUTSIDE_FILE_BYTES || joinsSmoothly(tail, true);
  if (isMostly('too-short')) {
    return isLong ? isPartOfFile && isSilentByte(first.byte, format) : joinsSmoothly(tail, false);
  }
  // Some real sound looks like noise, text or fill. Accept such a tail if the known audio looks the same.
  const before = classifyBytes(lastAudio(tail), format);
  if (!isMostly(before === 'too-short' ? 'noise' : before)) return false;
  return range.byteCount >= MIN_NOISE_BYTES || (isPartOfFile && (before !== 'too-short' || isLong));
}
