// Lists the chunks of one WAV from first to last, and searches past wrong sizes and junk. A few recorders write a
// separate `data` chunk for each short run of audio. Each of those is called a block here.
import type { ParseContext } from '../audio-end/measure-audio';
import { trailerOffset } from '../audio-end/trailing-chunks';
import { type DataSize, resolveBlockSize, resolveDataSize } from '../audio-end/wrong-data-size';
import { fourCc, LITTLE_ENDIAN, MAX_U32 } from '../byte-order';
import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { isChunkId, KNOWN_CHUNK_IDS } from '../chunk-ids';
import { counted } from '../error';
import type { WavFormat } from '../format';
import type { Chunk } from '../layout';
import { checkLimit } from '../limits';
import type { AudioCollector } from './audio-collector';
import { between, endOf } from './byte-search';
import { ChunkScanner } from './chunk-scanner';
import type { FileHeader } from './file-header';

interface Ds64 {
  readonly riffBytes: number;
  readonly dataBytes: number;
  readonly frameCount: number;
  /** The sizes of any other chunks that are larger than 4 GiB. */
  readonly table: ReadonlyMap<string, number>;
}

export interface ChunkList {
  /**
   * Includes only the first `fmt ` and the first `data`, and one of each kind of chunk that repeats with every block.
   */
  readonly chunks: readonly Chunk[];
  readonly repairs: readonly string[];
  readonly ds64: Ds64 | null;
  /** Where the next WAV starts. At or past the end of the file if there is none. */
  readonly end: number;
}

/** Each search reads up to a megabyte, so their number is bounded. */
const MAX_SEARCHES = 8;
const MAX_SIZE_REPAIRS = 20;

/** A key that is equal for chunks with the same purpose: the GUID, or the id and any list type. */
export function chunkKind({ id, listType, guid }: Chunk): string {
  return guid ?? (listType ? id + listType : id);
}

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

class ChunkWalk implements ParseContext {
  readonly scanner: ChunkScanner;
  private readonly chunks: Chunk[] = [];
  private readonly repairs = new Set<string>();
  private readonly missing = new Set(['fmt ', 'data']);
  private ds64: Ds64 | null = null;
  private searches = 0;
  private sizeWasMeasured = false;
  private lastEnd: number | undefined;
  private blockCount = 0;
  private lastBlockBytes = 0;
  /** How many of `chunks` come before the latest block of audio. */
  private countBeforeLastBlock = 0;
  /** The first chunk of each kind, once there is a second block. */
  private kinds: Map<string, Chunk> | undefined;

  constructor(
    private readonly source: ByteSource,
    private readonly header: FileHeader,
    private readonly audio: AudioCollector,
    private readonly name: string,
  ) {
    this.scanner = new ChunkScanner(source, header);
  }

  get declaredEnd(): number {
    return this.ds64 ? this.header.offset + 8 + this.ds64.riffBytes : this.header.declaredEnd;
  }

  formatOf(range: ByteRange): WavFormat | null {
    return this.audio.formatOf(range);
  }

  run(): ChunkList {
    let offset = this.header.firstChunkOffset;
    while (offset < this.scanner.fileEnd) offset = this.step(offset);
    this.checkFileHeader(offset);
    if (this.blockCount > 1) {
      const all = counted(this.blockCount, 'chunk');
      this.repairs.add(`There is more than one "data" chunk. The ${all} were read as one recording.`);
    }
    return { chunks: this.chunks, repairs: [...this.repairs], ds64: this.ds64, end: this.scanner.fileEnd };
  }

  /** Processes the chunk or junk at `offset`, and returns the offset of what follows it. */
  private step(offset: number): number {
    const { scanner } = this;
    let chunk = scanner.chunkAt(offset);
    if (chunk?.id === 'data') {
      const size =
        this.blockCount === 0
          ? resolveDataSize(this, chunk, this.ds64?.dataBytes)
          : resolveBlockSize(this, chunk, this.lastBlockBytes);
      return size ? this.addData(chunk, size) : this.skipJunk(offset);
    }
    if (chunk?.byteCount === MAX_U32) chunk = { ...chunk, byteCount: this.ds64?.table.get(chunk.id) ?? MAX_U32 };
    if (chunk && scanner.fits(chunk)) return this.add(chunk);
    if (scanner.isNextWavAt(offset)) return (scanner.fileEnd = offset);
    return chunk && KNOWN_CHUNK_IDS.has(chunk.id) ? this.addCutShort(chunk) : this.skipJunk(offset);
  }

  private add(chunk: Chunk): number {
    if (chunk.id === 'ds64' && this.missing.has('data')) this.ds64 ??= readDs64(this.source, chunk);
    if (chunk.id === 'fmt ') this.addFormat(chunk);
    else this.keep(chunk.id.toUpperCase() === 'LIST' ? this.withListType(chunk) : chunk);
    return this.offsetAfter(chunk);
  }

  private keep(chunk: Chunk): void {
    checkLimit('chunks', this.chunks.length + 1, this.name);
    this.missing.delete(chunk.id);
    this.chunks.push(chunk);
  }

  private offsetAfter(chunk: Chunk): number {
    this.lastEnd = endOf(chunk);
    const next = this.scanner.offsetAfter(chunk);
    if (next < this.scanner.paddedEnd(chunk))
      this.repairs.add(`The pad byte after the "${chunk.id}" chunk is missing.`);
    return next;
  }

  /**
   * A second `fmt ` before the audio is ignored. One that comes after some audio describes the blocks that follow it.
   */
  private addFormat(chunk: Chunk): void {
    const isFirst = this.missing.has('fmt ');
    if (isFirst || this.blockCount > 0) this.audio.useFormat(chunk, this.scanner.order);
    if (isFirst) return this.keep(chunk);
    this.audio.addDuplicateFormat(chunk);
    this.repairs.add('There is more than one "fmt " chunk. A save keeps only the first.');
  }

  private withListType(chunk: Chunk): Chunk {
    const listType = fourCc(readRange(this.source, { ...chunk, byteCount: Math.min(chunk.byteCount, 4) }), 0);
    return isChunkId(listType) ? { ...chunk, listType } : chunk;
  }

  private addData(chunk: Chunk, { byteCount, repair, measured, foundBytes }: DataSize): number {
    if (repair && this.repairs.size < MAX_SIZE_REPAIRS) this.repairs.add(repair);
    const data = byteCount === chunk.byteCount ? chunk : { ...chunk, byteCount };
    if (this.blockCount++ === 0) this.keep(data);
    else this.dropRepeatedChunks();
    this.countBeforeLastBlock = this.chunks.length;
    this.lastBlockBytes = byteCount;
    if (!measured) {
      this.audio.add(data);
      return this.offsetAfter(data);
    }
    measured.parts.forEach((part, index, { length }) => this.audio.add(part, index === length - 1 ? foundBytes : 0));
    this.sizeWasMeasured = true;
    return measured.next;
  }

  /** Of the chunks between two blocks, such as KiwiSDR's time stamps, only the first of each kind is kept. */
  private dropRepeatedChunks(): void {
    const recent = this.chunks.splice(this.countBeforeLastBlock);
    this.kinds ??= new Map(this.chunks.map((chunk) => [chunkKind(chunk), chunk]));
    for (const chunk of recent) {
      const first = this.kinds.get(chunkKind(chunk));
      if (first) {
        this.audio.leftOut.addChunk(chunk, first);
      } else {
        this.kinds.set(chunkKind(chunk), chunk);
        this.chunks.push(chunk);
      }
    }
  }

  private addCutShort(chunk: Chunk): number {
    this.scanner.stopAtNextWav(chunk.offset);
    const end = this.search(chunk.offset) ?? this.scanner.fileEnd;
    this.repairs.add(`The "${chunk.id}" chunk is shorter than its header says. What is there was read.`);
    this.add({ ...chunk, byteCount: end - chunk.offset, cutShort: true });
    return end;
  }

  /** Searches for the next chunk. If the previous chunk's size is too large, the next one starts inside it. */
  private skipJunk(offset: number): number {
    const { scanner } = this;
    scanner.stopAtNextWav(offset);
    const previous = this.chunks.at(-1);
    const mayOverrun = previous !== undefined && previous.id !== 'data' && this.missing.size > 0;
    const found = this.search(offset, mayOverrun ? previous.offset : offset);
    if (found === null || found >= offset || !previous) {
      this.audio.addGap(between(offset, found ?? scanner.fileEnd), found === null);
      return found ?? scanner.fileEnd;
    }
    const mended = { ...previous, byteCount: Math.min(previous.byteCount, found - previous.offset), cutShort: true };
    this.chunks[this.chunks.length - 1] = mended;
    if (mended.id === 'fmt ') this.audio.replaceFormat(mended, scanner.order);
    this.repairs.add(`The "${previous.id}" chunk has the wrong size. The next chunk was found by searching.`);
    return found;
  }

  /** The offset of the next real chunk. The search starts near `offset`, and never before `earliest`. */
  private search(offset: number, earliest = offset): number | null {
    const { scanner } = this;
    const block = this.blockCount > 1 ? scanner.searchForBlock(offset + 1, this.lastBlockBytes) : null;
    if (block !== null || ++this.searches > MAX_SEARCHES) return block;
    if (this.missing.size === 0) return this.searchForTrailer(offset);
    const isCredible = (chunk: Chunk): boolean =>
      this.missing.has(chunk.id) ? chunk.id === 'data' || scanner.fits(chunk) : this.leadsToKnownChunk(chunk);
    // First go back only a few bytes. That corrects a size that is slightly too large, without mistaking text inside
    // the previous chunk for a header.
    const nearby = Math.max(earliest, offset - 32);
    const found = scanner.search(between(nearby, scanner.fileEnd), isCredible);
    return found ?? (earliest < nearby ? scanner.search(between(earliest, scanner.fileEnd), isCredible) : null);
  }

  /** Finds the chunks that end the file: either near `offset`, or after a long range that may or may not be audio. */
  private searchForTrailer(offset: number): number | null {
    const { scanner } = this;
    const near = scanner.searchForTrailer(offset);
    if (near !== null) return near;
    const far = trailerOffset(scanner, between(offset, scanner.fileEnd));
    const chunk = far > offset ? scanner.chunkAt(far) : null;
    return chunk && scanner.fits(chunk) ? far : null;
  }

  private leadsToKnownChunk(chunk: Chunk): boolean {
    return KNOWN_CHUNK_IDS.has(this.scanner.chunkAt(this.scanner.offsetAfter(chunk))?.id ?? '');
  }

  /**
   * Reports faults in the file header. `paddedEnd` is past the end of the file if the last chunk lacks its padding,
   * which is not a fault because it harms no reader.
   */
  private checkFileHeader(paddedEnd: number): void {
    const { container, leadingTag } = this.header;
    if (leadingTag) this.repairs.add('Skipped an ID3 tag in front of the header.');
    if ((container === 'RF64' || container === 'BW64') && !this.ds64) {
      this.repairs.add(`The ${container} header has no "ds64" chunk. The 32-bit sizes were used.`);
    }
    const isRight = this.declaredEnd >= (this.lastEnd ?? paddedEnd) && this.declaredEnd <= paddedEnd;
    if (!isRight && !this.sizeWasMeasured) this.repairs.add('The RIFF size in the header is wrong, and was ignored.');
  }
}

/** Lists the chunks of one WAV with their true sizes, and passes its audio and any junk to `audio`. */
export function walkChunks(source: ByteSource, header: FileHeader, audio: AudioCollector, name: string): ChunkList {
  return new ChunkWalk(source, header, audio, name).run();
}
