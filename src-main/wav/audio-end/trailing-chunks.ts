import { fourCc } from '../byte-order';
import { type ByteRange, readRange } from '../bytes';
import { tagsOffset } from '../chunks/appended-tags';
import { between, endOf, findWord, runAt } from '../chunks/byte-search';
import { type ChunkScanner, SEARCH_BYTES } from '../chunks/chunk-scanner';
import type { Chunk } from '../layout';

/** These chunks can be larger than a megabyte, so the search for them starts further from the end. */
const LARGE_CHUNK_IDS = ['id3 ', 'ID3 ', 'LIST', 'cue ', 'iXML', 'axml', '_PMX', 'JUNK', 'levl', 'ovwf'];
const LARGE_SEARCH_BYTES = 2 ** 23;
/** A file may be padded with zeros to the end of a disk sector. */
const SECTOR_BYTES = 4096;
const CUE_POINT_BYTES = 24;

/** Whether a chunk runs past the end of the file, but has the content of a real one whose writer crashed. */
function isHalfWritten(scanner: ChunkScanner, chunk: Chunk): boolean {
  if (scanner.fits(chunk)) return false;
  const head = readRange(scanner.source, { offset: chunk.offset, byteCount: 4 });
  if (head.length < 4) return false;
  if (chunk.id === 'cue ') return chunk.byteCount === 4 + CUE_POINT_BYTES * scanner.order.u32(head, 0);
  const isNearEnd = scanner.fileEnd - chunk.offset <= SECTOR_BYTES;
  return chunk.id === 'LIST' && isNearEnd && ['INFO', 'adtl'].includes(fourCc(head, 0));
}

/**
 * The offset of the chunks with unknown ids that end the range. Such a chunk is accepted only if its size leads exactly
 * to the end of the range, or to another such chunk.
 */
function unknownChunksOffset(scanner: ChunkScanner, range: ByteRange): number {
  const tail = readRange(scanner.source, range);
  const { headerBytes, order } = scanner;
  const isWave64 = scanner.container === 'Wave64';
  // The range is under 16 MiB, so the top byte of any 32-bit size that fits in it is zero. That rules out most offsets.
  const zeroAt = isWave64 ? 19 : scanner.container === 'RIFX' ? 4 : 7;
  let end = tail.length;
  for (let offset = end - headerBytes - 1; offset >= 0; offset--) {
    if (tail[offset + zeroAt] !== 0 || tail[offset] === 0) continue;
    const room = end - offset - headerBytes;
    const byteCount = isWave64 ? order.u64(tail, offset + 16) - headerBytes : order.u32(tail, offset + 4);
    const reachesEnd = byteCount === room || (byteCount < room && byteCount > 0 && scanner.padded(byteCount) === room);
    if (reachesEnd && room > 0 && (isWave64 || /^\w[\w ]{3}$/.test(fourCc(tail, offset)))) end = offset;
  }
  return range.offset + end;
}

/**
 * The offset of the chunks and tags that end a range, or the end of the range if there are none. The range starts in
 * audio of unknown length. Samples can look like a chunk header, so chunks count only if their chain reaches the end.
 */
export function trailerOffset(scanner: ChunkScanner, range: ByteRange): number {
  const { source } = scanner;
  const back = (end: number, byteCount: number): ByteRange => between(Math.max(range.offset, end - byteCount), end);
  const tags = tagsOffset(source, range);
  const last = runAt('end', source, back(tags, SECTOR_BYTES));
  const paddingStart = last.byte === 0 ? tags - last.byteCount : tags;
  const endsRange = (chunk: Chunk): boolean =>
    scanner.endsAt(chunk, endOf(range)) ||
    (endOf(chunk) <= tags && scanner.paddedEnd(chunk) >= paddingStart) ||
    isHalfWritten(scanner, chunk);
  const leadsToEnd = (chunk: Chunk | null): boolean => chunk !== null && scanner.chainReaches(chunk, endsRange);

  const far = between(back(tags, LARGE_SEARCH_BYTES).offset, tags - SEARCH_BYTES + 4);
  const large = findWord(source, far, LARGE_CHUNK_IDS, (offset) => leadsToEnd(scanner.chunkAt(offset))) ?? tags;
  const known = scanner.search(back(large, SEARCH_BYTES), leadsToEnd) ?? large;
  return unknownChunksOffset(scanner, back(known, SEARCH_BYTES));
}
