import { createHash } from 'node:crypto';
import { unpackFlacSamples } from '../../kernels/flac-decode';
import { counted } from '../../wav/error';
import type { CompressedInput } from '../compressed-input';
import { type DecodedSink, usualSpeakerMask } from '../decoded-audio';
import { type Layout, LayoutSurvey } from '../salvage/layout';
import { noAudio, SalvagedAudio } from '../salvage/salvaged-audio';
import { isAllZeros, lookingAhead, offsetsOf } from '../salvage/search';
import { adoptTags, findTags, hasTags, LATER_TAGS_WARNING } from '../tags/found-tags';
import { surroundingTags } from '../tags/id3';
import { afterLeadingTags, beforeTrailingTags } from '../tags/tag-bounds';
import { type BlockList, channelMaskOf, readBlocks, riffChunks, tagContents } from './metadata';
import { findPacket, hasSyncCode, type Packet, type PacketHeader, readPacket } from './packet';
import { parseStreamInfo, STREAM_INFO_BYTES, type StreamInfo } from './stream-info';
import { walkPackets } from './walk-packets';

/** The signature and the header of STREAMINFO, when other blocks follow it and when none does. */
const STREAM_STARTS = ['fLaC\0\0\0\x22', 'fLaC\x80\0\0\x22'];
/** Files that were joined after this many are read as damage in the last. */
const MAX_STREAMS = 10_000;

/** One FLAC stream. A file has several when FLAC files were joined end to end. */
interface Stream {
  readonly start: number;
  readonly end: number;
}

interface StreamHead extends BlockList {
  readonly info: StreamInfo | null;
  readonly first: Packet | null;
  /** The packets have their own checksums, so their word goes before STREAMINFO's. Null when neither can be read. */
  readonly format: (Layout & { readonly bits: number }) | null;
}

/** Decodes every packet that matches its checksums. Their numbers show what is missing between them. */
export async function decodeFlac(input: CompressedInput, sink: DecodedSink, workerPath?: string): Promise<void> {
  const ahead = lookingAhead(input);
  const streams = findStreams(ahead);
  const survey = new LayoutSurvey();
  let bits = 0;
  for (const stream of streams) {
    const { format } = readHead(ahead, stream);
    if (format) survey.add(format, stream.end - stream.start);
    bits = Math.max(bits, format?.bits ?? 0);
  }
  const { layout } = survey;
  if (!layout) throw noAudio(input);

  const { blocks, isWhole } = readBlocks(input, streams[0].start + 4);
  const tags = findTags(input, (decode) => [
    ...tagContents(blocks, layout.sampleRate, decode),
    ...surroundingTags(ahead, decode),
  ]);
  const metadata = adoptTags(tags, sink, layout.sampleRate);
  const format = { ...layout, integerBits: bits, encodingLabel: `${bits}-bit FLAC` };
  const output = new SalvagedAudio(input, sink, { ...format, metadata, chunks: riffChunks(blocks) });
  if (!isWhole) sink.warn('Part of the metadata is damaged or too large, and was left out.');
  const isTagged = ({ start }: Stream): boolean =>
    hasTags((decode) => tagContents(readBlocks(ahead, start + 4).blocks, layout.sampleRate, decode));
  if (streams.slice(1).some(isTagged)) sink.warn(LATER_TAGS_WARNING);
  for (const stream of streams) await decodeStream(input, stream, output, workerPath);
  output.finish();
}

function findStreams(input: CompressedInput): Stream[] {
  const starts = [afterLeadingTags(input)];
  const end = Math.max(starts[0], beforeTrailingTags(input));
  for (const offset of offsetsOf(input, 'fLaC', starts[0] + 4, end)) {
    if (STREAM_STARTS.some((start) => input.has(offset, start)) && starts.push(offset) === MAX_STREAMS) break;
  }
  return starts.map((start, index) => ({ start, end: starts[index + 1] ?? end }));
}

function readHead(input: CompressedInput, { start, end }: Stream): StreamHead {
  const info = parseStreamInfo(input.read(start + 8, STREAM_INFO_BYTES));
  const list = readBlocks(input, start + 4);
  // A wrong block size can point past some of the audio, so the search does not trust the list.
  const first =
    (list.isWhole ? readPacket(input, list.end, end, info) : null) ?? findPacket(input, start + 4, end, info);
  const found = first?.header ?? info;
  const format = found && { ...found, channelMask: channelMaskOf(list.blocks, found.channelCount) };
  return { ...list, info, first, format };
}

/** How many frames are missing between two packets. It is below 0 when they are out of order. */
function framesBetween(before: PacketHeader, after: PacketHeader): number {
  const frames = after.number - before.number - before.frameCount;
  // Encoders from before 2007 number packets of varying length by frames, and do not say so.
  if (after.countsFrames || frames === 0) return frames;
  return (after.number - before.number - 1) * before.frameCount;
}

async function decodeStream(
  input: CompressedInput,
  stream: Stream,
  output: SalvagedAudio,
  workerPath: string | undefined,
): Promise<void> {
  const { info, format, first, end: audioStart, isWhole } = readHead(input, stream);
  const faultsBefore = output.faultCount;
  const md5 = createHash('md5');
  let previous: PacketHeader | undefined;
  let position = isWhole ? Math.min(audioStart, first?.offset ?? stream.end) : (first?.offset ?? audioStart);
  let frameCount = 0;

  await walkPackets(input, { start: first?.offset ?? stream.end, end: stream.end, info, workerPath }, (packet) => {
    const { header, offset, packed } = packet;
    md5.update(packed);
    const isAsFirst = header.channelCount === format?.channelCount;
    output.setLayout({
      ...header,
      channelMask: isAsFirst ? format.channelMask : usualSpeakerMask(header.channelCount),
    });
    // A file that was cut out of a longer one starts cleanly at a later number, and nothing of it is lost.
    const lostAtStart = offset === audioStart ? 0 : header.number * (header.countsFrames ? 1 : header.frameCount);
    const lostFrames = previous ? framesBetween(previous, header) : lostAtStart;
    if (lostFrames > 0) output.gap(lostFrames);
    else if (lostFrames < 0) output.outOfOrder();
    else if (offset > position) output.strayBytes(offset - position);
    if (output.takesPcm(header.bits)) output.writePcm(packed);
    else output.write(unpackFlacSamples(packed, header.bits));
    frameCount += lostFrames + header.frameCount;
    previous = header;
    position = offset + packet.byteCount;
  });

  const missingFrames = Math.max(0, (info?.frameCount ?? 0) - frameCount);
  const tailBytes = stream.end - position;
  const isComplete = frameCount > 0 && frameCount === info?.frameCount;
  const endsInPacket = !isComplete && (!first || hasSyncCode(input.read(position, 2)));
  if ((tailBytes > 0 && endsInPacket) || (missingFrames > 0 && (tailBytes > 0 || !first)) || (!first && !isWhole)) {
    output.cutShort(missingFrames);
  } else if (missingFrames > 0) output.endsEarly(missingFrames);
  else if (!isAllZeros(input, position, stream.end)) {
    output.remark(`Skipped ${counted(tailBytes, 'byte')} after the end of the audio, at ${output.time()}.`);
  }
  if (output.faultCount === faultsBefore && missingFrames === 0 && info?.md5?.equals(md5.digest()) === false) {
    output.remark('The audio does not match its checksum, although each packet does. It may have been changed.');
  }
}
