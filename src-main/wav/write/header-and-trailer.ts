import { LITTLE_ENDIAN, MAX_U32, words } from '../byte-order';
import type { ByteRange } from '../bytes';
import { WAVE64_ALIGNMENT, WAVE64_CHUNK_HEADER_BYTES, WAVE64_RIFF_GUID, wave64Guid } from '../chunks/wave64';
import { WavError } from '../error';
import { byteOrder, type Chunk, type Container } from '../layout';

/** New bytes, or a range to copy from the original file. */
export type Part = Uint8Array | ByteRange;

export interface OutputChunk extends Pick<Chunk, 'id' | 'listType' | 'guid'> {
  readonly body: Part;
}

/** The chunks before and after the audio, and the size of the audio. */
export interface Contents {
  readonly before: readonly OutputChunk[];
  readonly after: readonly OutputChunk[];
  readonly dataByteCount: number;
  readonly frameCount: number;
}

/** Everything in a file except its samples: the bytes before them and the bytes after them. */
export interface HeaderAndTrailer {
  readonly header: readonly Part[];
  readonly trailer: readonly Part[];
  readonly dataOffset: number;
  readonly byteCount: number;
}

export const DS64_BYTES = 28;

export function partBytes(part: Part): number {
  return 'byteCount' in part ? part.byteCount : part.length;
}

function totalBytes(parts: readonly Part[]): number {
  return parts.reduce((sum, part) => sum + partBytes(part), 0);
}

/** Whether the file's size fits in a RIFF header. The largest 32-bit value is excluded, because it means "unknown". */
export function fitsRiff(fileBytes: number): boolean {
  return fileBytes - 8 < MAX_U32;
}

export function ds64Body(fileBytes: number, dataByteCount: number, frameCount: number): Buffer {
  const body = Buffer.alloc(DS64_BYTES);
  [fileBytes - 8, dataByteCount, frameCount].forEach((size, index) => LITTLE_ENDIAN.setU64(body, 8 * index, size));
  return body;
}

export function chunkHeader(container: Container, chunk: Omit<OutputChunk, 'body'>, byteCount: number): Buffer {
  if (container !== 'Wave64') {
    return Buffer.concat([
      Buffer.from(chunk.id, 'latin1'),
      words(byteOrder(container), [Math.min(byteCount, MAX_U32)]),
    ]);
  }
  const header = Buffer.concat([wave64Guid(chunk)], WAVE64_CHUNK_HEADER_BYTES);
  LITTLE_ENDIAN.setU64(header, 16, WAVE64_CHUNK_HEADER_BYTES + byteCount);
  return header;
}

function padding(container: Container, byteCount: number): Uint8Array {
  const alignment = container === 'Wave64' ? WAVE64_ALIGNMENT : 2;
  return new Uint8Array((alignment - (byteCount % alignment)) % alignment);
}

function chunkParts(container: Container, chunk: OutputChunk): Part[] {
  const byteCount = partBytes(chunk.body);
  if (byteCount >= MAX_U32 && container !== 'Wave64') {
    throw new WavError('cannot-write', `The "${chunk.id}" chunk passes 4 GiB. Save without metadata to leave it out.`);
  }
  return [chunkHeader(container, chunk, byteCount), chunk.body, padding(container, byteCount)];
}

function fileHeader(container: Container, fileBytes: number, contents: Contents): Part[] {
  if (container === 'Wave64') {
    const size = fileBytes - WAVE64_CHUNK_HEADER_BYTES;
    return [chunkHeader(container, { id: 'riff', guid: WAVE64_RIFF_GUID }, size), wave64Guid({ id: 'wave' })];
  }
  const form = Buffer.from('WAVE');
  if (container === 'RIFF' || container === 'RIFX')
    return [chunkHeader(container, { id: container }, fileBytes - 8), form];
  const ds64 = { id: 'ds64', body: ds64Body(fileBytes, contents.dataByteCount, contents.frameCount) };
  return [chunkHeader(container, { id: container }, MAX_U32), form, ...chunkParts(container, ds64)];
}

/** Lays out the bytes around the audio. For RIFF and RIFX, the caller must check the file's size with `fitsRiff`. */
export function buildHeaderAndTrailer(container: Container, contents: Contents): HeaderAndTrailer {
  const { dataByteCount } = contents;
  const parts = (chunks: readonly OutputChunk[]): Part[] => chunks.flatMap((chunk) => chunkParts(container, chunk));
  const declaredBytes = container === 'RF64' || container === 'BW64' ? MAX_U32 : dataByteCount;
  const leading = [...parts(contents.before), chunkHeader(container, { id: 'data' }, declaredBytes)];
  const trailer = [padding(container, dataByteCount), ...parts(contents.after)];
  const dataOffset = totalBytes(fileHeader(container, 64, contents)) + totalBytes(leading);
  const byteCount = dataOffset + dataByteCount + totalBytes(trailer);
  return { header: [...fileHeader(container, byteCount, contents), ...leading], trailer, dataOffset, byteCount };
}

/** Concatenates parts, none of which may be a range of the original file. */
export function joinParts(parts: readonly Part[]): Buffer {
  return Buffer.concat(parts as readonly Uint8Array[]);
}
