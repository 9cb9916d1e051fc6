import { fourCc, LITTLE_ENDIAN, MAX_U32 } from './byte-order';
import { type ByteSource, readRange } from './bytes';
import { isChunkId, KNOWN_CHUNK_IDS } from './chunk-ids';
import { ChunkScanner } from './chunk-scanner';
import type { FileHeader } from './container';
import { resolveDataSize } from './data-size';
import { counted } from './error';
import type { Chunk } from './layout';
import { checkLimit } from './limits';

interface Ds64 {
  readonly riffBytes: number;
  readonly dataBytes: number;
  readonly frameCount: number;
  /** The sizes of other chunks that pass 4 GiB. */
  readonly table: ReadonlyMap<string, number>;
}

export interface ChunkList {
  readonly chunks: readonly Chunk[];
  readonly repairs: readonly string[];
  readonly ds64: Ds64 | null;
}

/** Each search reads up to a megabyte, so their number is bounded. */
const MAX_SEARCHES = 8;

function readDs64(source: ByteSource, chunk: Chunk): Ds64 | null {
  const body = readRange(source, { ...chunk, byteCount: Math.min(chunk.byteCount, 1024) });
  if (body.length < 24) return null;
  const table = new Map<string, number>();
  for (let offset = 28; offset + 12 <= body.length; offset += 12) {
    table.set(fourCc(body, offset), LITTLE_ENDIAN.u64(body, offset + 4));
  }
  const [riffBytes, dataBytes, frameCount] = [0, 8, 16].map((offset) => LITTLE_ENDIAN.u64(body, offset));
  return { riffBytes, dataBytes, frameCount, table };
}

class ChunkWalk {
  private readonly chunks: Chunk[] = [];
  private readonly repairs = new Set<string>();
  private readonly missing = new Set(['fmt ', 'data']);
  private readonly scanner: ChunkScanner;
  private ds64: Ds64 | null = null;
  private searches = 0;
  private sizeWasMeasured = false;

  constructor(
    private readonly source: ByteSource,
    private readonly header: FileHeader,
    private readonly name: string,
  ) {
    this.scanner = new ChunkScanner(source, header.container);
  }

  run(): ChunkList {
    let offset = this.header.firstChunkOffset;
    while (offset < this.source.byteCount) offset = this.step(offset);
    this.checkFileHeader(offset);
    return { chunks: this.chunks, repairs: [...this.repairs], ds64: this.ds64 };
  }

  private get declaredEnd(): number {
    return this.ds64 ? this.header.offset + 8 + this.ds64.riffBytes : this.header.declaredEnd;
  }

  /** Takes in what is at `offset`, and returns the offset of what follows. */
  private step(offset: number): number {
    let chunk = this.scanner.chunkAt(offset);
    if (chunk?.id === 'data' && this.missing.has('data')) return this.addData(chunk);
    if (chunk?.byteCount === MAX_U32) chunk = { ...chunk, byteCount: this.ds64?.table.get(chunk.id) ?? MAX_U32 };
    if (chunk && this.scanner.fits(chunk)) return this.add(chunk);
    return chunk && KNOWN_CHUNK_IDS.has(chunk.id) ? this.addCutShort(chunk) : this.skipJunk(offset);
  }

  private add(chunk: Chunk): number {
    checkLimit('chunks', this.chunks.length + 1, this.name);
    this.missing.delete(chunk.id);
    if (chunk.id === 'ds64' && this.missing.has('data')) this.ds64 ??= readDs64(this.source, chunk);
    this.chunks.push(chunk.id.toUpperCase() === 'LIST' ? this.withListType(chunk) : chunk);
    const next = this.scanner.offsetAfter(chunk);
    if (next < this.scanner.paddedEnd(chunk))
      this.repairs.add(`The pad byte after the "${chunk.id}" chunk is missing.`);
    return next;
  }

  private withListType(chunk: Chunk): Chunk {
    const listType = fourCc(readRange(this.source, { ...chunk, byteCount: Math.min(chunk.byteCount, 4) }), 0);
    return isChunkId(listType) ? { ...chunk, listType } : chunk;
  }

  private addData(chunk: Chunk): number {
    const size = resolveDataSize(this.scanner, chunk, this.declaredEnd, this.ds64?.dataBytes);
    if (size.repair) this.repairs.add(size.repair);
    const data = { ...chunk, byteCount: size.byteCount };
    if (!size.measured) return this.add(data);
    this.sizeWasMeasured = true;
    this.missing.delete('data');
    this.chunks.push(data);
    return data.offset + data.byteCount;
  }

  private addCutShort(chunk: Chunk): number {
    const end = this.search(chunk.offset) ?? this.source.byteCount;
    this.repairs.add(`The "${chunk.id}" chunk is shorter than its header says. What is there was read.`);
    this.add({ ...chunk, byteCount: end - chunk.offset, cutShort: true });
    return end;
  }

  /** The chunk before may have a wrong size, in which case the next one starts inside it. */
  private skipJunk(offset: number): number {
    const previous = this.chunks.at(-1);
    const mayOverrun = previous !== undefined && previous.id !== 'data' && this.missing.size > 0;
    const found = this.search(offset, mayOverrun ? previous.offset : offset);
    if (found === null) {
      this.repairs.add(
        `Skipped ${counted(this.source.byteCount - offset, 'byte')} of junk after the last chunk. A save leaves it out.`,
      );
      return this.source.byteCount;
    }
    if (previous && found < offset) {
      const byteCount = Math.min(previous.byteCount, found - previous.offset);
      this.chunks[this.chunks.length - 1] = { ...previous, byteCount, cutShort: true };
      this.repairs.add(`The "${previous.id}" chunk has the wrong size. The next chunk was found by searching.`);
    } else {
      this.repairs.add(`Skipped ${counted(found - offset, 'byte')} of junk between chunks.`);
    }
    return found;
  }

  /** Looks for the way back to the chunks, near `offset` but not before `earliest`. */
  private search(offset: number, earliest = offset): number | null {
    if (++this.searches > MAX_SEARCHES) return null;
    if (this.missing.size === 0) return this.scanner.searchForTrailer(offset);
    const isCredible = (chunk: Chunk): boolean =>
      this.missing.has(chunk.id) ? chunk.id === 'data' || this.scanner.fits(chunk) : this.leadsToKnownChunk(chunk);
    // A short step back mends a size that is a little too large without mistaking text in the chunk for a header.
    const nearby = Math.max(earliest, offset - 32);
    const found = this.scanner.search(nearby, KNOWN_CHUNK_IDS, isCredible);
    return found ?? (earliest < nearby ? this.scanner.search(earliest, KNOWN_CHUNK_IDS, isCredible) : null);
  }

  private leadsToKnownChunk(chunk: Chunk): boolean {
    return KNOWN_CHUNK_IDS.has(this.scanner.chunkAt(this.scanner.offsetAfter(chunk))?.id ?? '');
  }

  /** `paddedEnd` passes the end of the file when the last chunk has no padding, which harms no reader. */
  private checkFileHeader(paddedEnd: number): void {
    const { container, leadingTag } = this.header;
    if (leadingTag) this.repairs.add('Skipped an ID3 tag in front of the header.');
    if ((container === 'RF64' || container === 'BW64') && !this.ds64) {
      this.repairs.add(`The ${container} header has no "ds64" chunk. The 32-bit sizes were used.`);
    }
    const last = this.chunks.at(-1);
    const lastEnd = last ? last.offset + last.byteCount : paddedEnd;
    const isRight = this.declaredEnd >= lastEnd && this.declaredEnd <= paddedEnd;
    if (!isRight && !this.sizeWasMeasured) this.repairs.add('The RIFF size in the header is wrong, and was ignored.');
  }
}

/** Lists the chunks of a file with their true sizes, reading little more than their headers. */
export function walkChunks(source: ByteSource, header: FileHeader, name: string): ChunkList {
  return new ChunkWalk(source, header, name).run();
}
