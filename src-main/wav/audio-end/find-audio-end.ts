import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { startsWithTag } from '../chunks/appended-tags';
import { between, endOf, isBlankByte, lastIndexWhere, runAt } from '../chunks/byte-search';
import type { ChunkScanner } from '../chunks/chunk-scanner';
import { WAVE64_ALIGNMENT } from '../chunks/wave64';
import { unitBytes } from '../duration';
import { isCompressed, sampleBytes, type WavFormat } from '../format';
import { isPrintable, probeBytes, roughness } from './classify-bytes';
import { isAudio, isSilentByte, type Tail } from './is-tail-audio';
import { trailerOffset } from './trailing-chunks';

export interface AudioContext {
  readonly scanner: ChunkScanner;
  /** Where the RIFF header, or `ds64`, says that the file ends. */
  readonly declaredEnd: number;
  /** The format of the audio in this range. Null if none has come yet, or Riffle cannot decode it. */
  formatOf(range: ByteRange): WavFormat | null;
}

/** Audio whose end was found by looking at the file. */
export interface MeasuredAudio {
  /** Two where a pad byte lies between old audio and what was appended to it. */
  readonly pieces: readonly ByteRange[];
  /** Where whatever follows the audio and its padding starts. */
  readonly next: number;
}

/** A recorder writes a size up to this, such as 36 or 44, before it has any audio. */
const MAX_INITIAL_SIZE = 64;
const MIN_RESERVED_BYTES = 1024;
/** More zeros than this are unused space, whatever the header says. */
const MAX_SILENCE_BYTES = 2 ** 23;
const MIN_TEXT_BYTES = 24;
const MAX_TEXT_BYTES = 2 ** 16;
/** Writers often get the RIFF size wrong by about the size of a header. */
const RIFF_SIZE_SLACK = 44;

function frameEnd(audio: ByteRange, format: WavFormat, offset: number): number {
  return audio.offset + Math.ceil((offset - audio.offset) / unitBytes(format)) * unitBytes(format);
}

/** Where a note that ends the audio starts. One-byte samples spell words too easily to be told from one. */
function textOffset(source: ByteSource, audio: ByteRange, format: WavFormat): number {
  const end = endOf(audio);
  const last = (byteCount: number): Buffer => readRange(source, between(Math.max(audio.offset, end - byteCount), end));
  if (isCompressed(format) || sampleBytes(format) === 1 || !last(MIN_TEXT_BYTES).every(isPrintable)) return end;
  const bytes = last(MAX_TEXT_BYTES);
  const text = bytes.subarray(lastIndexWhere(bytes, (byte) => !isPrintable(byte)) + 1);
  // In samples that happen to be printable, the high bytes hardly vary.
  const size = sampleBytes(format);
  const varies = (place: number): boolean => new Set(text.filter((_, index) => index % size === place)).size >= 5;
  const isWords = text.length >= MIN_TEXT_BYTES && Array.from({ length: size }, (_, place) => place).every(varies);
  return isWords ? Math.min(end, frameEnd(audio, format, end - text.length)) : end;
}

/** Whether a zero pads audio of odd length. As an 8-bit sample it is loud, and so comes only after one like it. */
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
export function measureAudio(context: AudioContext, offset: number): MeasuredAudio {
  const { scanner } = context;
  scanner.stopAtNextWav(offset);
  const all = between(offset, trailerOffset(scanner, between(offset, scanner.fileEnd)));
  const format = context.formatOf(all);
  if (!format) return { pieces: [all], next: endOf(all) };
  const next = endOf(all) === scanner.fileEnd ? textOffset(scanner.source, all, format) : endOf(all);
  return { pieces: [withoutPadByte(scanner.source, between(offset, next), format)], next };
}

/** Whether the audio was finished with a pad byte before more was appended, which is then one byte out of step. */
function resumesAfterPad({ source, audio, format, end }: Tail, declaredEnd: number): boolean {
  if (isCompressed(format) || !isPadByte(source, audio, format)) return false;
  const bytes = readRange(source, between(endOf(audio), Math.min(end, endOf(audio) + probeBytes(format))));
  if (sampleBytes(format) === 1) return declaredEnd > endOf(audio) && bytes[1] >= 16;
  return roughness(bytes.subarray(1), format) < roughness(bytes, format) / 4;
}

/** Where the audio ends, short of any space that a recorder reserved and never filled. */
function usedEnd({ source, audio, format, end }: Tail, endsFile: boolean): number {
  const tail = between(endOf(audio), end);
  const { byte, byteCount } = runAt('end', source, tail);
  if (!isBlankByte(byte) || byteCount === tail.byteCount) return end;
  const wasNeverUpdated = audio.byteCount <= MAX_INITIAL_SIZE;
  const isReserved = isSilentByte(byte, format)
    ? endsFile && byteCount >= (wasNeverUpdated ? MIN_RESERVED_BYTES : MAX_SILENCE_BYTES)
    : byteCount >= MIN_RESERVED_BYTES;
  return isReserved ? Math.min(end, frameEnd(audio, format, end - byteCount)) : end;
}

/** Wave64 pads with up to seven zeros, which could pass for frames. */
function withoutWave64Padding(source: ByteSource, audio: ByteRange, format: WavFormat): ByteRange {
  if (audio.byteCount % WAVE64_ALIGNMENT !== 0) return audio;
  const { byte, byteCount } = runAt('end', source, between(endOf(audio) - WAVE64_ALIGNMENT, endOf(audio)));
  if (byte !== 0 || byteCount === WAVE64_ALIGNMENT) return audio;
  return between(audio.offset, Math.min(endOf(audio), frameEnd(audio, format, endOf(audio) - byteCount)));
}

/** What lies between the stated audio and the trailer. A RIFF size that ends before that may show where junk starts. */
function tailOf(context: AudioContext, audio: ByteRange): Tail | null {
  const { scanner, declaredEnd } = context;
  const { source } = scanner;
  const end = trailerOffset(scanner, between(endOf(audio), scanner.fileEnd));
  const format = end > endOf(audio) ? context.formatOf(between(audio.offset, end)) : null;
  if (!format) return null;
  const next = scanner.chunkAt(end);
  const isInRiffSize = declaredEnd >= end && declaredEnd <= scanner.fileEnd + RIFF_SIZE_SLACK;
  const isCounted = isInRiffSize || (next !== null && scanner.fits(next));
  const tail = { source, format, audio, end, isCounted };
  if (declaredEnd >= end || declaredEnd <= endOf(audio) + RIFF_SIZE_SLACK) return tail;
  const countedEnd = trailerOffset(scanner, between(endOf(audio), declaredEnd));
  const goesOn = countedEnd === declaredEnd && isAudio({ ...tail, audio: between(audio.offset, declaredEnd) });
  return goesOn ? tail : { ...tail, end: countedEnd, isCounted: true };
}

/** Whether the bytes from `offset` to the trailer are surely audio, of a piece with that in `stated`. */
export function isAudioFrom(context: AudioContext, stated: ByteRange, offset: number): boolean {
  const tail = tailOf(context, between(stated.offset, offset));
  return tail !== null && isAudio(tail);
}

/** All of the audio, if there is more of it behind the range that the header states. */
export function readOn(context: AudioContext, stated: ByteRange): MeasuredAudio | null {
  const { scanner } = context;
  const { source } = scanner;
  const starts = [endOf(stated), scanner.paddedEnd(stated)];
  if (starts.some((start) => startsWithTag(source, between(start, scanner.fileEnd)))) return null;
  const whole = tailOf(context, stated);
  if (!whole) return null;
  const { format } = whole;
  const skipsPad = resumesAfterPad(whole, context.declaredEnd);
  // Moving the stated audio by a byte puts its frames in step with those after the pad.
  const tail = skipsPad ? { ...whole, audio: { ...stated, offset: stated.offset + 1 } } : whole;
  if (!isAudio(tail)) return null;

  const endsFile = tail.end === scanner.fileEnd;
  const used = between(tail.audio.offset, usedEnd(tail, endsFile));
  const next = endsFile ? textOffset(source, used, format) : endOf(used);
  if (next <= endOf(tail.audio)) return null;
  const withoutPadding = scanner.container === 'Wave64' ? withoutWave64Padding : withoutPadByte;
  const last = withoutPadding(source, between(skipsPad ? endOf(tail.audio) : stated.offset, next), format);
  return { pieces: skipsPad ? [stated, last] : [last], next };
}
