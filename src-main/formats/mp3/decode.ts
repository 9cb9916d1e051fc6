import type { Mp3Bitrate } from '../../api/document-views';
import { counted } from '../../wav/error';
import type { CompressedInput } from '../compressed-input';
import { clockTime, type DecodedSink } from '../decoded-audio';
import { type Layout, LayoutSurvey } from '../salvage/layout';
import { noAudio, SalvagedAudio } from '../salvage/salvaged-audio';
import { isAllZeros, lookingAhead } from '../salvage/search';
import { adoptTags, type FoundTags } from '../tags/found-tags';
import { lameCrc, paddingOf, parseInfoTag, type InfoTag } from './info-tag';
import { PacketDecoder } from './packet-decoder';
import { findPackets, parsePacketHeader, sameFormat, type PacketHeader } from './packet-header';
import { PacketMender } from './packet-mender';
import { streamParts, type ByteRange } from './packets';

/**
 * Decodes the MPEG audio in `range`, and gives its bit rate if it is layer III. Its packets are found here, because
 * mpg123 skips damage without reporting it.
 */
export async function decodeMp3(
  input: CompressedInput,
  range: ByteRange,
  tags: FoundTags,
  sink: DecodedSink,
): Promise<Mp3Bitrate | undefined> {
  const start = findPackets(input, range.start, range.end, range.end);
  const first = start === null ? null : parsePacketHeader(input.read(start, 4));
  if (start === null || !first) throw noAudio(input);
  const packets = { start, end: range.end };
  const { layout, durationMs, kbps } = survey(lookingAhead(input), packets, first);
  const metadata = adoptTags(tags, sink, layout.sampleRate, durationMs);
  const format = { ...layout, integerBits: null, encodingLabel: `MP${first.layer}`, metadata };
  const output = new SalvagedAudio(input, sink, format);
  // Zeros here are padding that a tag's size leaves out.
  if (!isAllZeros(input, range.start, start)) {
    output.fault('Start missing', `Skipped ${counted(start - range.start, 'byte')} before the first whole MP3 packet.`);
  }

  let stream = new Mp3Stream(await PacketDecoder.open(first, output), output);
  for (const part of streamParts(input, packets)) {
    if (part.kind === 'gap') stream.skippedBytes = part.end - part.start;
    else if (part.kind === 'tail') stream.addTail(part.end - part.start, input.read(part.start, 1)[0]);
    else {
      if (!sameFormat(part.header, stream.decoder.format)) {
        stream.finish();
        stream = new Mp3Stream(await PacketDecoder.open(part.header, output), output);
      }
      stream.add(part.header, part.bytes);
    }
  }
  stream.finish();
  output.finish();
  return first.layer === 3 ? kbps : undefined;
}

/** Reads only the headers, to find a layout that suits all of the file, its length and its bit rate. */
function survey(
  input: CompressedInput,
  range: ByteRange,
  first: PacketHeader,
): { layout: Layout; durationMs: number; kbps?: Mp3Bitrate } {
  const layouts = new LayoutSurvey();
  let durationMs = 0;
  let kbps: Mp3Bitrate | undefined;
  for (const part of streamParts(input, range)) {
    if (part.kind !== 'packet') continue;
    const { sampleRate, channelCount, frameCount, byteCount } = part.header;
    layouts.add({ sampleRate, channelCount, channelMask: 0 }, byteCount);
    durationMs += (1000 * frameCount) / sampleRate;
    // An Info tag's packet holds no audio, and may have any bit rate.
    if (kbps !== part.header.kbps && kbps !== 'variable' && !parseInfoTag(part.bytes, part.header)) {
      kbps = kbps === undefined ? part.header.kbps : 'variable';
    }
  }
  // The Info tag's packet and the encoder's padding are counted above, and come to about this much.
  const paddingMs = (1000 * 3 * first.frameCount) / first.sampleRate;
  return { layout: layouts.layout ?? { ...first, channelMask: 0 }, durationMs: durationMs - paddingMs, kbps };
}

/** The packets that one Info tag describes. If MP3 files were joined end to end, each has its own tag. */
interface Section {
  readonly tag: InfoTag;
  readonly faultsBefore: number;
  packetCount: number;
  crc: number;
}

/** A run of packets in one format, with the faults between them. */
class Mp3Stream {
  /** Bytes that were not a packet, since the last one. */
  skippedBytes = 0;
  /** Whether the last packet, or the header after it, is incomplete. */
  private isCut = false;
  private tailBytes = 0;
  /** The bit rate of every packet so far, or null once it has varied. */
  private constantKbps: number | null | undefined;
  private section: Section | null = null;
  private readonly mender = new PacketMender();

  constructor(
    readonly decoder: PacketDecoder,
    private readonly output: SalvagedAudio,
  ) {}

  add(header: PacketHeader, bytes: Buffer): void {
    const tag = parseInfoTag(bytes, header);
    if (tag) return this.startSection(tag);
    this.constantKbps = this.constantKbps === undefined || this.constantKbps === header.kbps ? header.kbps : null;
    if (this.isCut || this.skippedBytes > 0) this.reportBreak(header, bytes);
    if (this.section && this.section.packetCount++ < this.section.tag.packetCount) {
      this.section.crc = lameCrc(bytes, this.section.crc);
    }
    this.decoder.add(this.mender.mend(bytes, header));
    this.isCut = bytes.length < header.byteCount;
  }

  addTail(byteCount: number, firstByte: number): void {
    if (byteCount < 4 && firstByte === 0xff) this.isCut = true;
    else this.tailBytes = byteCount;
  }

  /** Ends the packets that an Info tag describes, or all of them. */
  finish(): void {
    const { output, section, decoder } = this;
    decoder.flush();
    const stated = section?.tag.packetCount ?? 0;
    // Encoders other than LAME may count the tag's own packet.
    const missingPackets = stated - (section?.packetCount ?? 0) - (section?.tag.lame ? 0 : 1);
    const paddingFrames = decoder.padding.reduce(
      (sum, { start, end }) => sum + end - Math.max(start, decoder.frameCount),
      0,
    );
    const missingFrames = Math.max(0, missingPackets * decoder.format.frameCount - paddingFrames);
    const hasFaults = output.faultCount > (section?.faultsBefore ?? 0);

    if (this.isCut || (missingPackets > 0 && this.tailBytes > 0)) output.cutShort(missingFrames);
    else if (this.skippedBytes > 0) output.unreadableBytes(this.skippedBytes);
    else if (missingPackets > 0 && hasFaults) {
      const length = clockTime(missingPackets * decoder.format.frameCount, decoder.format.sampleRate);
      output.remark(`By the length that the file states, ${length} of audio is missing in all.`);
    } else if (missingPackets > 0) output.endsEarly(missingFrames);
    else if (!hasFaults && stated > 0 && section?.tag.lame?.audioCrc && section.tag.lame.audioCrc !== section.crc) {
      // Programs that change an MP3's volume leave the old checksum, so this is not proof of damage.
      output.remark('The MP3 audio does not match its checksum: it was edited or damaged after it was encoded.');
    }
    if (this.tailBytes > 0) output.remark(`Skipped ${counted(this.tailBytes, 'byte')} after the last MP3 packet.`);
    [this.isCut, this.skippedBytes, this.constantKbps, decoder.padding] = [false, 0, undefined, []];
  }

  private startSection(tag: InfoTag): void {
    this.finish();
    this.section = { tag, faultsBefore: this.output.faultCount, packetCount: 0, crc: 0 };
    if (!tag.lame) return;
    const { padding, frameCount: start, format } = this.decoder;
    const end = start + tag.packetCount * format.frameCount;
    const { leadingFrames, trailingFrames } = paddingOf(tag);
    padding.push({ start, end: start + leadingFrames });
    if (end > start) padding.push({ start: end - trailingFrames, end });
  }

  /** Reports what came between the last packet and this one. */
  private reportBreak(header: PacketHeader, bytes: Buffer): void {
    const { output, skippedBytes } = this;
    this.decoder.flush();
    const lostPackets = this.overwrittenPackets(header);
    if (lostPackets > 0 || !this.mender.canFollow(bytes, header)) this.mender.markLoss();
    if (lostPackets > 0) {
      output.gap(lostPackets * header.frameCount);
      this.decoder.skip(lostPackets * header.frameCount);
      if (this.section) this.section.packetCount += lostPackets;
    } else if (skippedBytes > 0) output.unreadableBytes(skippedBytes);
    else output.fault('Damaged audio', `A packet at ${output.time()} is incomplete. Some audio may be missing there.`);
    this.skippedBytes = 0;
  }

  /** Packets carry no time. But at a constant bit rate, damage that is just the size of some packets has replaced them. */
  private overwrittenPackets({ frameCount, sampleRate, layer }: PacketHeader): number {
    if (!this.constantKbps) return 0;
    const meanBytes = (frameCount * this.constantKbps * 125) / sampleRate;
    const count = Math.round(this.skippedBytes / meanBytes);
    const roundingBytes = layer === 1 ? 4 : 1;
    return Math.abs(this.skippedBytes - count * meanBytes) <= roundingBytes ? count : 0;
  }
}
