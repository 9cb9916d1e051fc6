import { MAX_U32 } from './byte-order';
import { KNOWN_CHUNK_IDS } from './chunk-ids';
import { type ChunkScanner, SEARCH_BYTES } from './chunk-scanner';
import { counted } from './error';
import type { Chunk } from './layout';

export interface DataSize {
  readonly byteCount: number;
  readonly repair?: string;
  /** The size was measured from the file, so the audio ends where the next thing starts, with no padding between. */
  readonly measured?: boolean;
}

const WRAP = 2 ** 32;

/** Writers that cannot seek put a size near 2 or 4 GiB, often rounded down to a whole frame or less the header. */
function isPlaceholder(byteCount: number): boolean {
  return [WRAP / 2, WRAP].some((limit) => byteCount <= limit && byteCount >= limit - 0x10000);
}

/** Everything up to the end of the file, or up to the chunks that end it. */
function measure(scanner: ChunkScanner, data: Chunk, fault: string): DataSize {
  const trailer = scanner.searchForTrailer(Math.max(data.offset, scanner.fileEnd - SEARCH_BYTES));
  const byteCount = (trailer ?? scanner.fileEnd) - data.offset;
  return { byteCount, measured: true, repair: `${fault} The ${counted(byteCount, 'byte')} present were used.` };
}

function fromDs64(data: Chunk, byteCount: number): DataSize {
  if (data.byteCount === MAX_U32 || data.byteCount === byteCount) return { byteCount };
  return { byteCount, repair: 'The 32-bit size of the audio is wrong. The 64-bit size was used.' };
}

/**
 * Decides how long the `data` chunk really is. A size proves itself when what follows it is the end of the file, or
 * a chain of chunks that ends there.
 */
export function resolveDataSize(scanner: ChunkScanner, data: Chunk, declaredEnd: number, size64?: number): DataSize {
  const available = scanner.fileEnd - data.offset;
  const proven = (byteCount: number): boolean => scanner.chainEndsAt({ ...data, byteCount }, scanner.fileEnd);
  const declared = data.byteCount;

  if (size64 !== undefined && size64 <= available) {
    const contradicted = size64 === 0 || (declared > 0 && proven(declared));
    if (proven(size64) || !contradicted) return fromDs64(data, size64);
  }
  if (proven(declared)) {
    const repair = size64 === undefined ? undefined : 'The 64-bit size of the audio is wrong. The 32-bit one was used.';
    return { byteCount: declared, repair };
  }
  const wrapped = declared + Math.floor((available - declared) / WRAP) * WRAP;
  if (wrapped > declared && proven(wrapped)) {
    return { byteCount: wrapped, repair: 'The audio passes 4 GiB, which its header cannot say. All of it was read.' };
  }
  if (declared === 0 && declaredEnd > data.offset && scanner.chainEndsAt(data, declaredEnd)) return { byteCount: 0 };

  const next = scanner.fits(data) ? scanner.chunkAt(scanner.offsetAfter(data)) : null;
  const followed = declared > 0 && next !== null && KNOWN_CHUNK_IDS.has(next.id);
  if (!followed && !size64 && (declared === 0 || isPlaceholder(declared))) {
    return measure(
      scanner,
      data,
      'The header does not give the length of the audio, as in an unfinished or piped file.',
    );
  }
  if (declared > available || (!followed && size64 !== undefined && size64 > available && declared === MAX_U32)) {
    return measure(
      scanner,
      data,
      `The audio is cut short: the header promises ${counted(size64 || declared, 'byte')}.`,
    );
  }
  if (!followed && (declared === 0 || wrapped > declared)) {
    return measure(scanner, data, 'The header gives the wrong length for the audio.');
  }
  return { byteCount: declared };
}
