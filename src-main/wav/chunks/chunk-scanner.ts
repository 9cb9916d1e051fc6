import { type ByteOrder, fourCc } from '../byte-order';
import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { isChunkId, KNOWN_CHUNK_IDS } from '../chunk-ids';
import { byteOrder, type Chunk, type Container } from '../layout';
import { LIMITS } from '../limits';
import { ID3V1_BYTES, isId3v1At } from './appended-tags';
import { between, endOf, findWord } from './byte-search';
import { type FileHeader, isRiffMagic } from './file-header';
import { findWav, startsWav } from './joined-wavs';
import { WAVE64_ALIGNMENT, WAVE64_CHUNK_HEADER_BYTES, WAVE64_RIFF_GUID, wave64Identity } from './wave64';

/** How far to search for the next chunk after junk or a wrong size. */
export const SEARCH_BYTES = 2 ** 20;
/** How far to search for a second WAV. The limit lets a long unfinished recording open without being read in full. */
const SECOND_WAV_SEARCH_BYTES = 2 ** 27;

/**
 * The most headers that all calls of `chainReaches` may read in total, so that a file full of false ones opens fast.
 */
const CHAIN_BUDGET = 4 * LIMITS.chunks;
const MAX_SEARCH_HITS = 1000;

const KNOWN_IDS = new RegExp([...KNOWN_CHUNK_IDS].join('|'), 'g');
const HEADERS = { narrow: Buffer.alloc(8), wide: Buffer.alloc(WAVE64_CHUNK_HEADER_BYTES) };

/**
 * Finds the chunk headers of one WAV, and judges whether bytes that look like a header are a real one. A chain is a run
 * of chunks in which each size leads to the next header.
 */
export class ChunkScanner {
  readonly container: Container;
  readonly headerBytes: number;
  readonly order: ByteOrder;
  /** The furthest that this WAV can reach: the end of the file, or the header of a joined WAV once one is found. */
  fileEnd: number;
  private readonly header: Buffer;
  private readonly wavSearchBytes: number;
  /** The last range that was searched for another WAV. */
  private searched: ByteRange = { offset: 0, byteCount: 0 };
  private chainBudget = CHAIN_BUDGET;

  constructor(
    readonly source: ByteSource,
    { container, offset, leadingTag }: FileHeader,
  ) {
    this.container = container;
    this.header = container === 'Wave64' ? HEADERS.wide : HEADERS.narrow;
    this.headerBytes = this.header.length;
    this.fileEnd = source.byteCount;
    this.order = byteOrder(container);
    const isJoined = offset > 0 && !leadingTag;
    this.wavSearchBytes = isJoined ? Infinity : SECOND_WAV_SEARCH_BYTES;
  }

  /**
   * The chunk as its header declares it, which may run past the end of the file. Null if there is no chunk header at
   * `offset`, or if it is the start of another WAV.
   */
  chunkAt(offset: number): Chunk | null {
    const { header } = this;
    const bodyOffset = offset + this.headerBytes;
    if (bodyOffset > this.fileEnd) return null;
    this.source.read(offset, header);
    if (this.container === 'Wave64') {
      const identity = wave64Identity(header);
      const byteCount = this.order.u64(header, 16) - this.headerBytes;
      if (!identity || identity.guid === WAVE64_RIFF_GUID || (byteCount < 0 && identity.id !== 'data')) return null;
      return { ...identity, offset: bodyOffset, byteCount: Math.max(0, byteCount) };
    }
    const id = fourCc(header, 0);
    if (!isChunkId(id) || isRiffMagic(id)) return null;
    const chunk = { id, offset: bodyOffset, byteCount: this.order.u32(header, 4) };
    return id.startsWith('TAG') && this.isId3v1(chunk) ? null : chunk;
  }

  /** Searches from `offset` for the header of a joined WAV, and moves `fileEnd` back to it. */
  stopAtNextWav(offset: number): void {
    const continuesLastSearch = offset >= this.searched.offset && offset <= endOf(this.searched);
    const end = Math.min(this.fileEnd, offset + this.wavSearchBytes);
    const found = findWav(
      this.source,
      between(continuesLastSearch ? endOf(this.searched) : offset, end),
      this.container,
    );
    this.fileEnd = Math.min(this.fileEnd, found ?? Infinity);
    this.searched = between(continuesLastSearch ? this.searched.offset : offset, Math.min(end, this.fileEnd));
  }

  fits(range: ByteRange): boolean {
    return endOf(range) <= this.fileEnd;
  }

  padded(byteCount: number): number {
    const alignment = this.container === 'Wave64' ? WAVE64_ALIGNMENT : 2;
    return Math.ceil(byteCount / alignment) * alignment;
  }

  paddedEnd({ offset, byteCount }: ByteRange): number {
    return offset + this.padded(byteCount);
  }

  /** Whether the chunk ends at `end`, with or without its padding. */
  endsAt(chunk: Chunk, end: number): boolean {
    return endOf(chunk) <= end && this.paddedEnd(chunk) >= end;
  }

  /** Pro Tools leaves garbage in the pad byte and some recorders omit it, so look for a chunk at both offsets. */
  offsetAfter(chunk: Chunk): number {
    const end = chunk.offset + chunk.byteCount;
    const padded = this.paddedEnd(chunk);
    return padded > end && this.credibility(end) > this.credibility(padded) ? end : padded;
  }

  /** Whether the chain that starts at `first` has a chunk that passes the test. */
  chainReaches(first: Chunk, test: (chunk: Chunk) => boolean): boolean {
    let chunk: Chunk | null = first;
    for (let length = 1; chunk && this.chainBudget-- > 0; length++) {
      if (test(chunk)) return true;
      if (!this.fits(chunk)) return false;
      // A chain this long cannot be a coincidence.
      if (length > LIMITS.chunks) return true;
      chunk = this.chunkAt(this.offsetAfter(chunk));
    }
    return false;
  }

  /** Whether the chain that starts at `first` ends at the end of the file, or at the start of another WAV. */
  chainEndsFile(first: Chunk): boolean {
    return this.chainReaches(first, (chunk) => {
      if (!this.fits(chunk)) return false;
      return this.endsAt(chunk, this.fileEnd) || this.isNextWavAt(this.offsetAfter(chunk));
    });
  }

  /** Whether the file ends inside the header of a well-known chunk that starts here. */
  endsInHeader(offset: number): boolean {
    if (offset >= this.fileEnd || offset + this.headerBytes <= this.fileEnd) return false;
    const start = readRange(this.source, between(offset, Math.min(offset + 4, this.fileEnd))).toString('latin1');
    return [...KNOWN_CHUNK_IDS].some((id) => id.startsWith(start));
  }

  isNextWavAt(offset: number): boolean {
    return this.chunkAt(offset) === null && startsWav(this.source, offset);
  }

  /** The offset of the first well-known chunk that starts in the first megabyte of the range, and passes the test. */
  search({ offset, byteCount }: ByteRange, test: (chunk: Chunk) => boolean): number | null {
    const text = readRange(this.source, { offset, byteCount: Math.min(byteCount, SEARCH_BYTES) }).toString('latin1');
    let hits = 0;
    for (const { index } of text.matchAll(KNOWN_IDS)) {
      const chunk = this.chunkAt(offset + index);
      if (chunk && test(chunk)) return offset + index;
      if (++hits === MAX_SEARCH_HITS) break;
    }
    return null;
  }

  /** The offset of the first well-known chunk near `from` whose chain ends at the end of the file. */
  searchForTrailer(from: number): number | null {
    return this.search(between(from, this.fileEnd), (chunk) => this.chainEndsFile(chunk));
  }

  /** Whether a whole chunk or the end of the file comes after this chunk. */
  isFollowedByChunk(chunk: Chunk): boolean {
    if (!this.fits(chunk)) return false;
    const next = this.chunkAt(this.offsetAfter(chunk));
    return next ? this.fits(next) : this.endsAt(chunk, this.fileEnd);
  }

  /** Finds the next `data` chunk after some damage, in a file that has one for each block of audio. */
  searchForBlock(from: number, usualBytes: number): number | null {
    this.stopAtNextWav(from);
    return findWord(this.source, between(from, this.fileEnd), ['data'], (offset) => {
      const chunk = this.chunkAt(offset);
      return chunk !== null && chunk.byteCount > 0 && (chunk.byteCount === usualBytes || this.isFollowedByChunk(chunk));
    });
  }

  /** Whether what looks like a small chunk is really an ID3v1 tag with a short title. */
  private isId3v1(chunk: Chunk): boolean {
    const tagEnd = chunk.offset - this.headerBytes + ID3V1_BYTES;
    if (this.paddedEnd(chunk) === tagEnd || !isId3v1At(this.source, tagEnd - ID3V1_BYTES)) return false;
    return tagEnd === this.fileEnd || startsWav(this.source, tagEnd);
  }

  /** Scores how likely it is that a real chunk starts at `offset`. Higher is more likely. */
  private credibility(offset: number): number {
    const chunk = this.chunkAt(offset);
    if (!chunk) return startsWav(this.source, offset) ? Infinity : 0;
    const known = KNOWN_CHUNK_IDS.has(chunk.id) ? 4 : 0;
    if (!this.fits(chunk)) return known;
    const next = this.paddedEnd(chunk);
    const isFollowedByChunk =
      next >= this.fileEnd || this.chunkAt(next) || this.chunkAt(chunk.offset + chunk.byteCount);
    return known + (isFollowedByChunk ? 2 : 1);
  }
}
