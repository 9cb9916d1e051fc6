import { MAX_U32 } from '../byte-order';
import { KNOWN_CHUNK_IDS } from '../chunk-ids';
import { tagsOffset } from '../chunks/appended-tags';
import { between, endOf } from '../chunks/byte-search';
import type { ChunkScanner } from '../chunks/chunk-scanner';
import { counted } from '../error';
import type { Chunk } from '../layout';
import { type AudioContext, isAudioFrom, measureAudio, type MeasuredAudio, readOn } from './find-audio-end';

export interface DataSize {
  readonly byteCount: number;
  readonly repair?: string;
  /** Set when no size in the header was right. */
  readonly measured?: MeasuredAudio;
  /** How much of the audio lies behind a size that is too small. */
  readonly foundBytes?: number;
}

const WRAP = 2 ** 32;
const OVERRUN_BYTES = 4096;
/** A short, broken chunk can pass for sound. Sound that spells a chunk's name must be longer than this. */
const MAX_BROKEN_CHUNK_BYTES = 1024;

/** Writers that cannot seek put the largest size that they can, often rounded down to a frame or less the header. */
function isPlaceholder(byteCount: number): boolean {
  return byteCount >= 2 ** 62 || [WRAP / 2, WRAP].some((limit) => byteCount <= limit && byteCount >= limit - 0x10000);
}

function sizeOf(measured: MeasuredAudio): DataSize {
  return { byteCount: measured.pieces.reduce((sum, piece) => sum + piece.byteCount, 0), measured };
}

/** Everything up to the end of the file, or up to the chunks that end it. */
function measure(context: AudioContext, data: Chunk, fault: string): DataSize {
  const size = sizeOf(measureAudio(context, data.offset));
  return { ...size, repair: `${fault} The ${counted(size.byteCount, 'byte')} present were used.` };
}

function fromDs64(data: Chunk, byteCount: number): DataSize {
  if (data.byteCount === MAX_U32 || data.byteCount === byteCount) return { byteCount };
  return { byteCount, repair: 'The 32-bit size of the audio is wrong. The 64-bit size was used.' };
}

/** A size that proves itself: what follows is the end of the file, or a chain of chunks that ends there. */
function provenSize(scanner: ChunkScanner, data: Chunk, size64?: number): DataSize | null {
  const available = scanner.fileEnd - data.offset;
  const isProven = (byteCount: number): boolean => scanner.chainEndsFile({ ...data, byteCount });
  const declared = data.byteCount;
  if (size64 !== undefined && isProven(size64)) return fromDs64(data, size64);
  if (isProven(declared)) {
    const repair = size64 === undefined ? undefined : 'The 64-bit size of the audio is wrong. The 32-bit one was used.';
    return { byteCount: declared, repair };
  }
  const wrapped = declared + Math.floor((available - declared) / WRAP) * WRAP;
  if (wrapped <= declared || !isProven(wrapped)) return null;
  return { byteCount: wrapped, repair: 'The audio passes 4 GiB, which its header cannot say. All of it was read.' };
}

/** Whether real chunks follow the audio, although their chain does not end with the file. Sound can spell a header. */
function chunksFollow(context: AudioContext, data: Chunk): boolean {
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

/** For a size that fits in the file, but is followed by neither its end nor a chunk. Null if it stands all the same. */
function correctedSize(context: AudioContext, data: Chunk): DataSize | null {
  const { scanner } = context;
  const end = endOf(data);
  const wrongLength = (): DataSize => measure(context, data, 'The header gives the wrong length for the audio.');
  // Some writers count headers in the size, which then reaches into the chunks after the audio.
  const overlap = between(Math.max(data.offset, end - OVERRUN_BYTES), end + 3);
  const overruns = scanner.search(overlap, (chunk) => scanner.chainEndsFile(chunk)) !== null;
  if (overruns) return wrongLength();
  scanner.stopAtNextWav(end);
  if (scanner.fileEnd - end >= WRAP) return wrongLength();
  const rest = between(end, scanner.fileEnd);
  if (tagsOffset(scanner.source, rest) <= scanner.paddedEnd(data)) return null;
  // The size of a file that was cut short reaches into any file that was joined to it.
  scanner.stopAtNextWav(data.offset);
  if (!scanner.fits(data)) return wrongLength();
  const measured = readOn(context, data);
  const size = measured && sizeOf(measured);
  return size && size.byteCount > data.byteCount ? { ...size, foundBytes: size.byteCount - data.byteCount } : null;
}

/** Decides how long a `data` chunk really is. `size64` is from `ds64`. */
export function resolveDataSize(context: AudioContext, data: Chunk, size64?: number): DataSize {
  const { scanner } = context;
  const proven = provenSize(scanner, data, size64);
  if (proven) return proven;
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

/** The same for a `data` chunk after the first. Null where "data" is only a word in some junk. */
export function resolveBlockSize(context: AudioContext, data: Chunk, lastBlockBytes: number): DataSize | null {
  const { scanner } = context;
  const stated = { byteCount: data.byteCount };
  if (scanner.leadsOn(data)) return stated;
  // A damaged header between two blocks must not make one block of all the rest.
  const nextBlock = scanner.searchForBlock(data.offset, lastBlockBytes);
  if (nextBlock !== null) return endOf(data) <= nextBlock ? stated : null;
  const isCredible =
    (data.byteCount > 0 && (scanner.fits(data) || data.byteCount === lastBlockBytes)) ||
    isAudioFrom(context, data, data.offset);
  if (isCredible) return resolveDataSize(context, data);
  return data.byteCount === 0 ? stated : null;
}
