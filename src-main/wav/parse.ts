import { MAX_U32 } from './byte-order';
import { type ByteSource, readRange } from './bytes';
import { GatheredAudio } from './chunks/audio-collector';
import { between } from './chunks/byte-search';
import { ChunkScanner } from './chunks/chunk-scanner';
import { type ChunkList, chunkKind, walkChunks } from './chunks/chunk-walk';
import { type FileHeader, readFileHeader, readHeaderAt } from './chunks/file-header';
import { readingAhead } from './chunks/read-ahead';
import { framesInBytes } from './duration';
import { counted, damaged } from './error';
import { type ExtentList, firstOffset } from './extents';
import { MAX_FORMAT_BYTES } from './fmt-chunk/lazy-format';
import { readFormatFields } from './fmt-chunk/read-fields';
import { type Codec, isCompressed, type WavFormat } from './format';
import { type AudioPlace, byteOrder, type Container, type WavLayout } from './layout';
import { LIMITS } from './limits';

/** The frame count of the `fact` chunk, or 0. */
function claimedFrames(source: ByteSource, container: Container, { chunks, ds64 }: ChunkList): number {
  const fact = chunks.find((chunk) => chunk.id === 'fact' && chunk.byteCount >= 4);
  if (!fact) return 0;
  const count = byteOrder(container).u32(readRange(source, { offset: fact.offset, byteCount: 4 }), 0);
  return count === MAX_U32 ? (ds64?.frameCount ?? 0) : count;
}

/** The last block is padded, so `fact` has the true length. A count far from the blocks' own is stale or in other units. */
function compressedFrames(format: WavFormat, audio: GatheredAudio, claimed: number): number {
  const present = framesInBytes(format, audio.extents.byteCount);
  if (audio.wavCount > 1) return present;
  if (format.codec === 'mp3') return audio.foundBytes > 0 ? 0 : claimed;
  const slack = (audio.foundBytes > 0 ? 1 : 2) * format.framesPerBlock;
  return claimed > 0 && claimed <= present && present - claimed < slack ? claimed : present;
}

function placeOf(list: ExtentList, format: WavFormat, offsetIfEmpty: number): AudioPlace {
  const extents = list.finish();
  const dataOffset = firstOffset(extents) ?? offsetIfEmpty;
  return { dataOffset, dataByteCount: list.byteCount, extents, frameCount: framesInBytes(format, list.byteCount) };
}

/** Reads the WAVs that follow the first. Only their audio is used. */
function gatherJoined(source: ByteSource, first: ChunkList, audio: GatheredAudio, name: string): void {
  const kept = new Map(first.chunks.map((chunk) => [chunkKind(chunk), chunk]));
  for (let offset = first.end; offset < source.byteCount;) {
    audio.endWav();
    const { chunks, end } = walkChunks(source, readHeaderAt(source, offset, name), audio, name);
    for (const chunk of chunks) audio.leftOut.addChunk(chunk, kept.get(chunkKind(chunk)));
    offset = end;
  }
  audio.endWav();
}

/** Counts what the walk read past or kept, but that a save may not hold in full. */
function countDoubtful({ offset, leadingTag }: FileHeader, { chunks }: ChunkList, audio: GatheredAudio): void {
  if (leadingTag) audio.leftOut.addRange(between(leadingTag.byteCount, offset));
  // A chunk of the wrong size may have swallowed other things, which go if it is rewritten.
  for (const chunk of chunks) if (chunk.cutShort && chunk.id !== 'fmt ') audio.leftOut.addRange(chunk);
}

/** The codec alone. Where the format comes before the audio, this is quick however many pieces the audio is in. */
export function codecOf(source: ByteSource, name: string): Codec {
  const header = readFileHeader(source, name);
  const scanner = new ChunkScanner(source, header);
  let chunk = scanner.chunkAt(header.firstChunkOffset);
  for (let count = 0; chunk && chunk.id !== 'data' && scanner.fits(chunk) && count < LIMITS.chunks; count++) {
    if (chunk.id === 'fmt ') {
      const body = readRange(source, { ...chunk, byteCount: Math.min(chunk.byteCount, MAX_FORMAT_BYTES) });
      return readFormatFields(body, scanner.order, name).codec;
    }
    chunk = scanner.chunkAt(scanner.offsetAfter(chunk));
  }
  return parseWav(source, name).format.codec;
}

/** Works out where everything is. In a healthy file, that takes the headers alone. `name` is for messages. */
export function parseWav(file: ByteSource, name: string): WavLayout {
  const source = readingAhead(file);
  const header = readFileHeader(source, name);
  const { container, leadingTag } = header;
  const audio = new GatheredAudio(source, name);
  const list = walkChunks(source, header, audio, name);
  const formatChunk = list.chunks.find((chunk) => chunk.id === 'fmt ');
  if (!formatChunk) throw damaged(name, 'it has no "fmt " chunk to give the audio format');
  gatherJoined(source, list, audio, name);
  countDoubtful(header, list, audio);
  const { format, formatBytes, ...parsed } = audio.settledFormat({ offset: 0, byteCount: 0 });
  const data = list.chunks.find((chunk) => chunk.id === 'data');
  if (!data) throw damaged(name, 'it has no "data" chunk, so it holds no audio');

  const repairs = [...list.repairs, ...audio.repairs(format), ...parsed.repairs];
  if (list.end < source.byteCount && audio.wavCount < 2) repairs.push('Another WAV header follows the first file.');
  if (data.offset < formatChunk.offset) repairs.push('The audio comes before its format, where few programs look.');
  const strayBytes = isCompressed(format) ? 0 : audio.extents.byteCount % format.blockBytes;
  // ffmpeg counts the padding of a Wave64 chunk in its size.
  const isPadding = container === 'Wave64' && audio.extents.byteCount % 8 === 0 && strayBytes < 8;
  if (strayBytes > 0 && !isPadding)
    repairs.push(`Left out an incomplete last frame of ${counted(strayBytes, 'byte')}.`);
  const allAudio = { ...data, byteCount: audio.extents.byteCount };
  audio.extents.dropLast(strayBytes);

  const place = placeOf(audio.extents, format, data.offset);
  const { byteCount: leftOutBytes, uncertain } = audio.leftOut;
  return {
    name,
    byteCount: source.byteCount,
    container,
    format,
    formatBytes,
    ...place,
    frameCount: isCompressed(format)
      ? compressedFrames(format, audio, claimedFrames(source, container, list))
      : place.frameCount,
    chunks: list.chunks.map((chunk) => (chunk === data ? { ...allAudio, offset: place.dataOffset } : chunk)),
    leadingTag,
    repairs,
    leftOutBytes,
    uncertain: uncertain.byteCount > 0 ? placeOf(uncertain, format, 0) : null,
  };
}
