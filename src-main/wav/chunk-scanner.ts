import { type ByteOrder, fourCc } from './byte-order';
import { type ByteSource, readRange } from './bytes';
import { isChunkId, KNOWN_CHUNK_IDS } from './chunk-ids';
import { byteOrder, type Chunk, type Container } from './layout';
import { LIMITS } from './limits';
import { WAVE64_ALIGNMENT, WAVE64_CHUNK_HEADER_BYTES, wave64Identity } from './wave64';

/** How far a search for a lost chunk goes. */
const SEARCH_BYTES = 2 ** 20;

/** Headers that all tests of a chain may read between them, so that a file full of false ones opens at once. */
const CHAIN_BUDGET = 4 * LIMITS.chunks;
const MAX_SEARCH_HITS = 1000;

const ID3V1_BYTES = 128;
/** Three text fields, a year that is digits or blank, and the rest. */
const ID3V1 = /^TAG.{90}[\d\0 ]{4}.{31}$/s;

/** Finds chunk headers, and judges whether what looks like one is real. */
export class ChunkScanner {
  readonly headerBytes: number;
  readonly fileEnd: number;
  private readonly order: ByteOrder;
  private chainBudget = CHAIN_BUDGET;

  constructor(
    readonly source: ByteSource,
    private readonly container: Container,
  ) {
    this.headerBytes = container === 'Wave64' ? WAVE64_CHUNK_HEADER_BYTES : 8;
    this.fileEnd = source.byteCount;
    this.order = byteOrder(container);
  }

  /** The chunk as its header declares it, which may be past the end of the file. */
  chunkAt(offset: number): Chunk | null {
    const header = readRange(this.source, { offset, byteCount: this.headerBytes });
    if (header.length < this.headerBytes) return null;
    const bodyOffset = offset + this.headerBytes;
    if (this.container === 'Wave64') {
      const identity = wave64Identity(header);
      const byteCount = this.order.u64(header, 16) - this.headerBytes;
      if (!identity || (byteCount < 0 && identity.id !== 'data')) return null;
      return { ...identity, offset: bodyOffset, byteCount: Math.max(0, byteCount) };
    }
    const id = fourCc(header, 0);
    // A second RIFF header is another file stuck on the end of this one.
    return isChunkId(id) && id !== 'RIFF' ? { id, offset: bodyOffset, byteCount: this.order.u32(header, 4) } : null;
  }

  fits(chunk: Chunk): boolean {
    return chunk.offset + chunk.byteCount <= this.fileEnd;
  }

  paddedEnd({ offset, byteCount }: Chunk): number {
    const alignment = this.container === 'Wave64' ? WAVE64_ALIGNMENT : 2;
    return offset + Math.ceil(byteCount / alignment) * alignment;
  }

  /** Pro Tools leaves garbage in the pad byte and some recorders omit it, so look for a chunk at both offsets. */
  offsetAfter(chunk: Chunk): number {
    const end = chunk.offset + chunk.byteCount;
    const padded = this.paddedEnd(chunk);
    return padded > end && this.credibility(end) > this.credibility(padded) ? end : padded;
  }

  /** Whether chunks follow one another from this one to `end`, which the padding of the last may overshoot. */
  chainEndsAt(first: Chunk, end: number): boolean {
    let chunk: Chunk | null = first;
    for (let length = 1; chunk && this.chainBudget-- > 0; length++) {
      if (!this.fits(chunk) || chunk.offset + chunk.byteCount > end) return false;
      // So many are not chance. The walk goes on to refuse them by name.
      if (this.paddedEnd(chunk) >= end || length > LIMITS.chunks) return true;
      chunk = this.chunkAt(this.offsetAfter(chunk));
    }
    return false;
  }

  /** The offset of the first header near `from` that has one of the ids and passes the test. */
  search(from: number, ids: Iterable<string>, test: (chunk: Chunk) => boolean): number | null {
    const text = readRange(this.source, { offset: from, byteCount: SEARCH_BYTES }).toString('latin1');
    let hits = 0;
    for (const { index } of text.matchAll(new RegExp([...ids].join('|'), 'g'))) {
      const chunk = this.chunkAt(from + index);
      if (chunk && test(chunk)) return from + index;
      if (++hits === MAX_SEARCH_HITS) break;
    }
    return null;
  }

  /** The offset of the first well-known chunk near `from` whose chain ends at the end of the file. */
  searchForTrailer(from: number): number | null {
    return this.search(from, KNOWN_CHUNK_IDS, (chunk) => this.chainEndsAt(chunk, this.fileEnd));
  }

  /**
   * Where whatever ends the file starts, for audio of unknown length that starts at `earliest`: an ID3v1 tag, or
   * chunks whose chain ends with the file.
   */
  trailerOffset(earliest: number): number {
    const from = Math.max(earliest, this.fileEnd - SEARCH_BYTES);
    const tail = readRange(this.source, {
      offset: from,
      byteCount: (this.searchForTrailer(from) ?? this.fileEnd) - from,
    });
    let end = tail.length;
    if (ID3V1.test(tail.toString('latin1', Math.max(0, end - ID3V1_BYTES)))) end -= ID3V1_BYTES;
    // An unknown chunk is believed when its size leads exactly to what has been found already.
    for (let offset = end - 9; offset >= 0 && this.container !== 'Wave64'; offset--) {
      const room = end - offset - 8;
      const byteCount = this.order.u32(tail, offset + 4);
      const leadsOn = byteCount === room || (byteCount === room - 1 && byteCount % 2 === 1);
      if (leadsOn && room > 0 && /^\w[\w ]{3}$/.test(fourCc(tail, offset))) end = offset;
    }
    return from + end;
  }

  private credibility(offset: number): number {
    const chunk = this.chunkAt(offset);
    if (!chunk) return 0;
    const known = KNOWN_CHUNK_IDS.has(chunk.id) ? 4 : 0;
    if (!this.fits(chunk)) return known;
    const next = this.paddedEnd(chunk);
    const leadsOn = next >= this.fileEnd || this.chunkAt(next) || this.chunkAt(chunk.offset + chunk.byteCount);
    return known + (leadsOn ? 2 : 1);
  }
}
