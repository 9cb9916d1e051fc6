// Decides the true size of a `data` chunk. The declared size is used if what follows it confirms it. Otherwise the end
// of the audio is found from the file's content.
import { MAX_U32 } from '../byte-order';
import { KNOWN_CHUNK_IDS } from '../chunk-ids';
import { tagsOffset } from '../chunks/appended-tags';
import { between, endOf } from '../chunks/byte-search';
import type { ChunkScanner } from '../chunks/chunk-scanner';
import { counted } from '../error';
import type { Chunk } from '../layout';
import { type ParseContext, isAudioFrom, measureAudio, type MeasuredAudio, findAudioPastSize } from './measure-audio';

export interface DataSize {
  readonly byteCount: number;
  readonly repair?: string;
  /** Set when no size in the header was right. */
  readonly measured?: MeasuredAudio;
  /** How many bytes of audio were found past a declared size that is too small. */
  readonly foundBytes?: number;
}

const WRAP = 2 ** 32;
const OVERRUN_BYTES = 4096;
/**
 * A short truncated chunk can look like sound. So bytes that start with a known chunk id are taken for a chunk if no
 * more than this many remain in the file.
 */
const MAX_BROKEN_CHUNK_BYTES = 1024;

/**
 * Whether a size means "unknown". A writer that cannot seek back declares the largest size that it can, often rounded
 * down to a whole frame or reduced by the size of the header.
 */
function isPlaceholder(byteCount: number): boolean {
  return byteCount >= 2 ** 62 || [WRAP / 2, WRAP].some((limit) => byteCount <= limit && byteCount >= limit - 0x10000);
}

function sizeOf(measured: MeasuredAudio): DataSize {
  return { byteCount: measured.parts.reduce((sum, part) => sum + part.byteCount, 0), measured };
}

/** Takes everything as audio up to the end of the file or its trailing chunks. `fault` starts the repair message. */
function measure(context: ParseContext, data: Chunk, fault: string): DataSize {
  const size = sizeOf(measureAudio(context, data.offset));
  return { ...size, repair: `${fault} The ${counted(size.byteCount, 'byte')} present were used.` };
}

function fromDs64(data: Chunk, byteCount: number): DataSize {
  if (data.byteCount === MAX_U32 || data.byteCount === byteCount) return { byteCount };
  return { byteCount, repair: 'The 32-bit size of the audio is wrong. The 64-bit size was used.' };
}

/**
 * A size that is confirmed by what follows it: the end of the file, or a chain of chunks that ends there. Tries the
 * 64-bit size, the 32-bit size, and the 32-bit size after wrapping at 4 GiB.
 */
function confirmedSize(scanner: ChunkScanner, data: Chunk, size64?: number): DataSize | null {
  const available = scanner.fileEnd - data.offset;
  const isConfirmed = (byteCount: number): boolean => scanner.chainEndsFile({ ...data, byteCount });
  const declared = data.byteCount;
  if (size64 !== undefined && isConfirmed(size64)) return fromDs64(data, size64);
  if (isConfirmed(declared)) {
    const repair = size64 === undefined ? undefined : 'The 64-bit size of the audio is wrong. The 32-bit one was used.';
    return { byteCount: declared, repair };
  }
  const wrapped = declared + Math.floor((available - declared) / WRAP) * WRAP;
  if (wrapped <= declared || !isConfirmed(wrapped)) return null;
  return { byteCount: wrapped, repair: 'The audio passes 4 GiB, which its header cannot say. All of it was read.' };
}

/**
 * Whether real chunks follow the audio, even though their chain does not reach the end of the file. One header is not
 * enough evidence, because samples can look like one by chance.
 */
function chunksFollow(context: ParseContext, data: Chunk): boolean {
  const { scanner, declaredEnd } = context;
  const next = scanner.chunkAt(scanner.offsetAfter(data));
  if (!next) return data.byteCount > 0 && scanner.endsInHeader(scanner.paddedEnd(data));
  if (scanner.chainReaches(next, (chunk) => scanner.fits(chunk) && scanner.endsAt(chunk, declaredEnd))) return true;
  const second = scanner.fits(next) ? scanner.chunkAt(scanner.offsetAfter(next)) : null;
  if (data.byteCount === 0) return second?.id === 'data' || (next.id === 'data' && second !== null);
  if (second && KNOWN_CHUNK_IDS.has(second.id)) return true;
  if (next.id === 'data' && next.byteCount === data.byteCount) return true;
  if (scanner.fits(next)) {
    return KNOWN_CHUNK_IDS.has(next.id) && !isAudioFrom(context, data, scanner.offsetAfter(next));
  }
  const fileWasCut = endOf(next) <= declaredEnd && !isPlaceholder(declaredEnd - 8);
  return KNOWN_CHUNK_IDS.has(next.id) && (fileWasCut || scanner.fileEnd - next.offset <= MAX_BROKEN_CHUNK_BYTES);
}

/**
 * Corrects a size that fits in the file, but is followed by neither the end of the file nor a chunk. Null if the
 * declared size should be used anyway.
 */
function correctedSize(context: ParseContext, data: Chunk): DataSize | null {
  const { scanner } = context;
  const end = endOf(data);
  const wrongLength = (): DataSize => measure(context, data, 'The header gives the wrong length for the audio.');
  // Some writers include headers in the size, which then overlaps the chunks after the audio.
  const overlap = between(Math.max(data.offset, end - OVERRUN_BYTES), end + 3);
  const overruns = scanner.search(overlap, (chunk) => scanner.chainEndsFile(chunk)) !== null;
  if (overruns) return wrongLength();
  scanner.stopAtNextWav(end);
  if (scanner.fileEnd - end >= WRAP) return wrongLength();
  const rest = between(end, scanner.fileEnd);
  if (tagsOffset(scanner.source, rest) <= scanner.paddedEnd(data)) return null;
  // If a truncated file had another WAV joined to it, its declared size overlaps that WAV.
  scanner.stopAtNextWav(data.offset);
  if (!scanner.fits(data)) return wrongLength();
  const measured = findAudioPastSize(context, data);
  const size = measured && sizeOf(measured);
  return size && size.byteCount > data.byteCount ? { ...size, foundBytes: size.byteCount - data.byteCount } : null;
}

/** Decides the true size of the first `data` chunk. `size64` is the size that the `ds64` chunk gives. */
export function resolveDataSize(context: ParseContext, data: Chunk, size64?: number): DataSize {
  const { scanner } = context;
  const confirmed = confirmedSize(scanner, data, size64);
  if (confirmed) return confirmed;
  const available = scanner.fileEnd - data.offset;
  const uses64 = size64 !== undefined && size64 > 0 && (size64 <= available || data.byteCount === MAX_U32);
  const stated = uses64 ? fromDs64(data, size64) : { byteCount: data.byteCount };
  const { byteCount } = stated;
  if (byteCount <= available && chunksFollow(context, { ...data, byteCount })) return stated;
  if (byteCount === 0 || (isPlaceholder(byteCount) && !(uses64 && byteCount <= available))) {
    const fault = 'The header does not give the length of the audio, as in an unfinished or piped file.';
    return measure(context, data, fault);
  }
  if (byteCount > available) {
    return measure(context, data, `The audio is cut short: the header promises ${counted(byteCount, 'byte')}.`);
  }
  return correctedSize(context, { ...data, byteCount }) ?? stated;
}

/**
 * Decides the true size of a later `data` chunk, in a file that has one for each block of audio. Null if the word
 * "data" here is part of some junk, and not a chunk header.
 */
export function resolveBlockSize(context: ParseContext, data: Chunk, lastBlockBytes: number): DataSize | null {
  const { scanner } = context;
  const stated = { byteCount: data.byteCount };
  if (scanner.isFollowedByChunk(data)) return stated;
  // Look for the next block first, so that one damaged header does not turn the rest of the file into one block.
  const nextBlock = scanner.searchForBlock(data.offset, lastBlockBytes);
  if (nextBlock !== null) return endOf(data) <= nextBlock ? stated : null;
  const isCredible =
    (data.byteCount > 0 && (scanner.fits(data) || data.byteCount === lastBlockBytes)) ||
    isAudioFrom(context, data, data.offset);
  if (isCredible) return resolveDataSize(context, data);
  return data.byteCount === 0 ? stated : null;
}
