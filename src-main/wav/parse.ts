import { MAX_U32 } from './byte-order';
import { type ByteSource, readRange } from './bytes';
import { type ChunkList, walkChunks } from './chunk-walk';
import { framesInBlock } from './codecs/blocks';
import { readFileHeader } from './container';
import { counted, damaged } from './error';
import { ExtentList } from './extents';
import { isCompressed, type WavFormat } from './format';
import { parseFormat } from './format-parse';
import { byteOrder, type Chunk, type Container, type WavLayout } from './layout';
import { probeAlignment } from './sample-alignment';

/** The fixed fields, and all that their 16-bit extension size can announce. */
const MAX_FORMAT_BYTES = 18 + 0xffff;

/** The frame count of the `fact` chunk, or 0. */
function claimedFrames(source: ByteSource, container: Container, { chunks, ds64 }: ChunkList): number {
  const fact = chunks.find((chunk) => chunk.id === 'fact' && chunk.byteCount >= 4);
  if (!fact) return 0;
  const count = byteOrder(container).u32(readRange(source, { offset: fact.offset, byteCount: 4 }), 0);
  return count === MAX_U32 ? (ds64?.frameCount ?? 0) : count;
}

/** The last block is padded, so `fact` has the true length. A count far from the blocks' own is stale or in other units. */
function compressedFrames(format: WavFormat, byteCount: number, claimed: number): number {
  if (format.codec === 'mp3') return claimed;
  const { blockBytes, framesPerBlock } = format;
  const lastFrames = Math.min(framesInBlock(format, byteCount % blockBytes), framesPerBlock);
  const present = Math.floor(byteCount / blockBytes) * framesPerBlock + lastFrames;
  return claimed > 0 && claimed <= present && present - claimed < 2 * framesPerBlock ? claimed : present;
}

function repeatRepairs(chunks: readonly Chunk[]): string[] {
  return ['fmt ', 'data']
    .filter((id) => chunks.filter((chunk) => chunk.id === id).length > 1)
    .map((id) => `There is more than one "${id}" chunk. Only one was read, and a save keeps only that one.`);
}

/** Works out where everything is, from the headers alone. `name` is for messages. */
export function parseWav(source: ByteSource, name: string): WavLayout {
  const header = readFileHeader(source, name);
  const { container, leadingTag } = header;
  const list = walkChunks(source, header, name);
  const { chunks } = list;
  const formatChunk = chunks.find((chunk) => chunk.id === 'fmt ');
  if (!formatChunk) throw damaged(name, 'it has no "fmt " chunk to give the audio format');
  const dataChunks = chunks.filter((chunk) => chunk.id === 'data');
  const data = dataChunks.find((chunk) => chunk.byteCount > 0) ?? dataChunks.at(0);

  const body = readRange(source, { ...formatChunk, byteCount: Math.min(formatChunk.byteCount, MAX_FORMAT_BYTES) });
  const { format, formatBytes, ...parsed } = parseFormat(body, {
    name,
    order: byteOrder(container),
    probe: (packing) => probeAlignment(source, data ?? { offset: 0, byteCount: 0 }, packing),
  });
  if (!data) throw damaged(name, 'it has no "data" chunk, so it holds no audio');

  const repairs = [...list.repairs, ...repeatRepairs(chunks), ...parsed.repairs];
  if (data.offset < formatChunk.offset) repairs.push('The audio comes before its format, where few programs look.');
  const strayBytes = isCompressed(format) ? 0 : data.byteCount % format.blockBytes;
  // ffmpeg counts the padding of a Wave64 chunk in its size.
  const isPadding = container === 'Wave64' && data.byteCount % 8 === 0 && strayBytes < 8;
  if (strayBytes > 0 && !isPadding)
    repairs.push(`Left out an incomplete last frame of ${counted(strayBytes, 'byte')}.`);
  const dataByteCount = data.byteCount - strayBytes;
  const frameCount = isCompressed(format)
    ? compressedFrames(format, dataByteCount, claimedFrames(source, container, list))
    : dataByteCount / format.blockBytes;

  const where = { byteCount: source.byteCount, dataOffset: data.offset, dataByteCount, chunks, leadingTag };
  const audio = new ExtentList();
  audio.add({ offset: data.offset, byteCount: dataByteCount });
  const kept = chunks.filter((chunk) => chunk.id !== 'data' || chunk === data);
  const keptBytes = kept.reduce((sum, chunk) => sum + 8 + chunk.byteCount + (chunk.byteCount % 2), 0);
  const leftOutBytes = repairs.length > 0 ? Math.max(0, source.byteCount - header.firstChunkOffset - keptBytes) : 0;
  const rest = { extents: audio.finish(), leftOutBytes, uncertain: null };
  return { name, container, format, formatBytes, frameCount, repairs, ...where, ...rest };
}
