import { MAX_U32 } from './byte-order';
import { KNOWN_CHUNK_IDS } from './chunk-ids';
import type { ChunkScanner } from './chunk-scanner';
import { counted } from './error';
import type { Chunk } from './layout';

export interface DataSize {
  readonly byteCount: number;
  readonly repair?: string;
  /** The size was measured from the file, so the audio ends where the next thing starts, with no padding between. */
  readonly measured?: boolean;
}

const WRAP = 2 ** 32;
const OVERRUN_BYTES = 4096;

/** Writers that cannot seek put the largest size that they can, often rounded down to a frame or less the header. */
function isPlaceholder(byteCount: number): boolean {
  return byteCount >= 2 ** 62 || [WRAP / 2, WRAP].some((limit) => byteCount <= limit && byteCount >= limit - 0x10000);
}

/** Everything up to the end of the file, or up to the chunks that end it. */
function measure(scanner: ChunkScanner, data: Chunk, fault: string): DataSize {
  const byteCount = scanner.trailerOffset(data.offset) - data.offset;
  return { byteCount, measured: true, repair: `${fault} The ${counted(byteCount, 'byte')} present were used.` };
}

function fromDs64(data: Chunk, byteCount: number): DataSize {
  if (data.byteCount === MAX_U32 || data.byteCount === byteCount) return { byteCount };
  return { byteCount, repair: 'The 32-bit size of the audio is wrong. The 64-bit size was used.' };
}

/** A size that proves itself: what follows is the end of the file, or a chain of chunks that ends there. */
function provenSize(scanner: ChunkScanner, data: Chunk, size64?: number): DataSize | null {
  const available = scanner.fileEnd - data.offset;
  const isProven = (byteCount: number): boolean => scanner.chainEndsAt({ ...data, byteCount }, scanner.fileEnd);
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

/** Decides how long the `data` chunk really is. `declaredEnd` and `size64` are from the RIFF header and `ds64`. */
export function resolveDataSize(scanner: ChunkScanner, data: Chunk, declaredEnd: number, size64?: number): DataSize {
  const proven = provenSize(scanner, data, size64);
  if (proven) return proven;
  const available = scanner.fileEnd - data.offset;
  if (size64 && size64 <= available) return fromDs64(data, size64);

  const declared = size64 && data.byteCount === MAX_U32 ? size64 : data.byteCount;
  const next = declared <= available ? scanner.chunkAt(scanner.offsetAfter(data)) : null;
  if (declared > 0 && next && KNOWN_CHUNK_IDS.has(next.id)) return { byteCount: declared };
  if (declared === 0 && next && scanner.chainEndsAt(next, declaredEnd)) return { byteCount: 0 };
  if (declared === 0 || isPlaceholder(declared)) {
    return measure(
      scanner,
      data,
      'The header does not give the length of the audio, as in an unfinished or piped file.',
    );
  }
  if (declared > available) {
    return measure(scanner, data, `The audio is cut short: the header promises ${counted(declared, 'byte')}.`);
  }
  // Some writers count headers in the size, which then reaches into the chunks after the audio.
  const end = data.offset + declared;
  const overruns = (scanner.searchForTrailer(Math.max(data.offset, end - OVERRUN_BYTES)) ?? end) < end;
  if (overruns || available - declared >= WRAP)
    return measure(scanner, data, 'The header gives the wrong length for the audio.');
  return { byteCount: declared };
}
