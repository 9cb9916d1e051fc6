// Finds where the audio ends by examining the file, for a `data` chunk whose size is missing or wrong.
import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { startsWithTag } from '../chunks/appended-tags';
import { between, endOf, isBlankByte, lastIndexWhere, runAt } from '../chunks/byte-search';
import type { ChunkScanner } from '../chunks/chunk-scanner';
import { WAVE64_ALIGNMENT } from '../chunks/wave64';
import { unitBytes } from '../duration';
import { isCompressed, sampleBytes, type WavFormat } from '../format';
import { isPrintable, probeBytes, roughness } from './classify-bytes';
import { isTailAudio, isSilentByte, type Tail } from './is-tail-audio';
import { trailerOffset } from './trailing-chunks';

/** What is known about the WAV being parsed when its `data` chunk is reached. */
export interface ParseContext {
  readonly scanner: ChunkScanner;
  /** Where the RIFF header, or `ds64`, says that the file ends. */
  readonly declaredEnd: number;
  /** The format of the audio in this range. Null before any `fmt ` chunk, or if Riffle cannot decode it. */
  formatOf(range: ByteRange): WavFormat | null;
}

/** Audio whose end was found from the file's content, and not from a size in its header. */
export interface MeasuredAudio {
  /** One range, or two if a pad byte separates the original audio from audio that was appended later. */
  readonly parts: readonly ByteRange[];
  /** The offset of the first byte after the audio and its padding. */
  readonly next: number;
}

/** Recorders write a small initial size, such as 36 or 44, before they have any audio. This is the largest. */
const MAX_INITIAL_SIZE = 64;
const MIN_RESERVED_BYTES = 1024;
/** A longer run of zeros than this at the end of a file is unused space and not silence, whatever the header says. */
const MAX_SILENCE_BYTES = 2 ** 23;
const MIN_TEXT_BYTES = 24;
const MAX_TEXT_BYTES = 2 ** 16;
/** Writers often get the RIFF size wrong by about the size of a header. */
const RIFF_SIZE_SLACK = 44;

/** Rounds a file offset up to a frame boundary of `audio`. */
function roundUpToFrame(audio: ByteRange, format: WavFormat, offset: number): number {
  return audio.offset + Math.ceil((offset - audio.offset) / unitBytes(format)) * unitBytes(format);
}

/**
 * The offset of any plain text appended to the audio, or the end of the audio if there is none. One-byte samples are
 * not checked, because they too often look like text.
 */
function textOffset(source: ByteSource, audio: ByteRange, format: WavFormat): number {
  const end = endOf(audio);
  const last = (byteCount: number): Buffer => readRange(source, between(Math.max(audio.offset, end - byteCount), end));
  if (isCompressed(format) || sampleBytes(format) === 1 || !last(MIN_TEXT_BYTES).every(isPrintable)) return end;
  const bytes = last(MAX_TEXT_BYTES);
  const text = bytes.subarray(lastIndexWhere(bytes, (byte) => !isPrintable(byte)) + 1);
  // Samples can be printable by chance, but then their high bytes hardly vary. In text, every byte position does.
  const size = sampleBytes(format);
  const varies = (place: number): boolean => new Set(text.filter((_, index) => index % size === place)).size >= 5;
  const isWords = text.length >= MIN_TEXT_BYTES && Array.from({ length: size }, (_, place) => place).every(varies);
  return isWords ? Math.min(end, roundUpToFrame(audio, format, end - text.length)) : end;
}

/**
 * Whether `audio` has an odd length and is followed by a zero pad byte. In 8-bit PCM a zero is a full-scale sample, so
 * it is taken for audio only if the sample before it is nearly as loud.
 */
function isPadByte(source: ByteSource, audio: ByteRange, format: WavFormat): boolean {
  if (audio.byteCount % 2 === 0 || audio.byteCount % unitBytes(format) !== 0 || format.codec === 'mp3') return false;
  const [previous, byte] = readRange(source, { offset: endOf(audio) - 1, byteCount: 2 });
  const mayBeSample = format.blockBytes === 1 && previous < (format.codec === 'integer' ? 16 : 1);
  return byte === 0 && !mayBeSample;
}

function withoutPadByte(source: ByteSource, audio: ByteRange, format: WavFormat): ByteRange {
  const shorter = between(audio.offset, endOf(audio) - 1);
  return isPadByte(source, shorter, format) ? shorter : audio;
}

/** Takes everything from `offset` as audio, up to the chunks, tags or text that end the file. */
export function measureAudio(context: ParseContext, offset: number): MeasuredAudio {
  const { scanner } = context;
  scanner.stopAtNextWav(offset);
  const all = between(offset, trailerOffset(scanner, between(offset, scanner.fileEnd)));
  const format = context.formatOf(all);
  if (!format) return { parts: [all], next: endOf(all) };
  const next = endOf(all) === scanner.fileEnd ? textOffset(scanner.source, all, format) : endOf(all);
  return { parts: [withoutPadByte(scanner.source, between(offset, next), format)], next };
}

/** Whether the stated audio ends in a pad byte, so that the frames appended after it are misaligned by one byte. */
function resumesAfterPad({ source, audio, format, end }: Tail, declaredEnd: number): boolean {
  if (isCompressed(format) || !isPadByte(source, audio, format)) return false;
  const bytes = readRange(source, between(endOf(audio), Math.min(end, endOf(audio) + probeBytes(format))));
  if (sampleBytes(format) === 1) return declaredEnd > endOf(audio) && bytes[1] >= 16;
  return roughness(bytes.subarray(1), format) < roughness(bytes, format) / 4;
}

/** The end of the audio, excluding any space that a recorder preallocated and never filled. */
function usedEnd({ source, audio, format, end }: Tail, endsFile: boolean): number {
  const tail = between(endOf(audio), end);
  const { byte, byteCount } = runAt('end', source, tail);
  if (!isBlankByte(byte) || byteCount === tail.byteCount) return end;
  const wasNeverUpdated = audio.byteCount <= MAX_INITIAL_SIZE;
  const isReserved = isSilentByte(byte, format)
    ? endsFile && byteCount >= (wasNeverUpdated ? MIN_RESERVED_BYTES : MAX_SILENCE_BYTES)
    : byteCount >= MIN_RESERVED_BYTES;
  return isReserved ? Math.min(end, roundUpToFrame(audio, format, end - byteCount)) : end;
}

/** Removes the padding of a Wave64 chunk: up to seven zeros, which could be mistaken for frames. */
function withoutWave64Padding(source: ByteSource, audio: ByteRange, format: WavFormat): ByteRange {
  if (audio.byteCount % WAVE64_ALIGNMENT !== 0) return audio;
  const { byte, byteCount } = runAt('end', source, between(endOf(audio) - WAVE64_ALIGNMENT, endOf(audio)));
  if (byte !== 0 || byteCount === WAVE64_ALIGNMENT) return audio;
  return between(audio.offset, Math.min(endOf(audio), roundUpToFrame(audio, format, endOf(audio) - byteCount)));
}

/**
 * The bytes between the stated audio and the trailing chunks. If the RIFF size ends among them and no audio continues
 * past that point, the rest is junk and the tail ends there.
 */
function tailOf(context: ParseContext, audio: ByteRange): Tail | null {
  const { scanner, declaredEnd } = context;
  const { source } = scanner;
  const end = trailerOffset(scanner, between(endOf(audio), scanner.fileEnd));
  const format = end > endOf(audio) ? context.formatOf(between(audio.offset, end)) : null;
  if (!format) return null;
  const next = scanner.chunkAt(end);
  const isInRiffSize = declaredEnd >= end && declaredEnd <= scanner.fileEnd + RIFF_SIZE_SLACK;
  const isPartOfFile = isInRiffSize || (next !== null && scanner.fits(next));
  const tail = { source, format, audio, end, isPartOfFile };
  if (declaredEnd >= end || declaredEnd <= endOf(audio) + RIFF_SIZE_SLACK) return tail;
  const endInRiffSize = trailerOffset(scanner, between(endOf(audio), declaredEnd));
  const audioContinues =
    endInRiffSize === declaredEnd && isTailAudio({ ...tail, audio: between(audio.offset, declaredEnd) });
  return audioContinues ? tail : { ...tail, end: endInRiffSize, isPartOfFile: true };
}

/** Whether the bytes from `offset` to the trailing chunks are certainly a continuation of the audio in `stated`. */
export function isAudioFrom(context: ParseContext, stated: ByteRange, offset: number): boolean {
  const tail = tailOf(context, between(stated.offset, offset));
  return tail !== null && isTailAudio(tail);
}

/**
 * Looks for more audio after the range that the header states. Returns all of the audio, or null if there is no more.
 */
export function findAudioPastSize(context: ParseContext, stated: ByteRange): MeasuredAudio | null {
  const { scanner } = context;
  const { source } = scanner;
  const starts = [endOf(stated), scanner.paddedEnd(stated)];
  if (starts.some((start) => startsWithTag(source, between(start, scanner.fileEnd)))) return null;
  const whole = tailOf(context, stated);
  if (!whole) return null;
  const { format } = whole;
  const skipsPad = resumesAfterPad(whole, context.declaredEnd);
  // Shifting the stated audio by one byte aligns its frames with those after the pad byte.
  const tail = skipsPad ? { ...whole, audio: { ...stated, offset: stated.offset + 1 } } : whole;
  if (!isTailAudio(tail)) return null;

  const endsFile = tail.end === scanner.fileEnd;
  const used = between(tail.audio.offset, usedEnd(tail, endsFile));
  const next = endsFile ? textOffset(source, used, format) : endOf(used);
  if (next <= endOf(tail.audio)) return null;
  const withoutPadding = scanner.container === 'Wave64' ? withoutWave64Padding : withoutPadByte;
  const last = withoutPadding(source, between(skipsPad ? endOf(tail.audio) : stated.offset, next), format);
  return { parts: skipsPad ? [stated, last] : [last], next };
}
