import { counted } from '../../wav/error';
import type { CompressedInput } from '../compressed-input';
import { clockTime, interleave, type DecodedFormat, type DecodedSink } from '../decoded-audio';
import { afterLeadingTags, beforeTrailingTags } from '../tags/tag-bounds';
import type { OggCodec, PacketDecoder } from './codec';
import { codecOf } from './identify';
import { opusCodec } from './opus-decode';
import { FULL_SEGMENT, PAGE_FLAGS, pageByteCount, readPage, type Page } from './page';
import { vorbisCodec } from './vorbis-decode';

/** Only cover art makes a packet this large. The rest of it is dropped. */
const MAX_PACKET_SEGMENTS = 1 << 16;

/** Decodes the first audio stream and any that are chained after it. Each page's checksum and number are checked. */
export async function decodeOgg(input: CompressedInput, sink: DecodedSink): Promise<void> {
  const output = new ChainOutput(input, sink);
  const end = beforeTrailingTags(input);
  let stream: AudioTrack | undefined;
  for (let position = afterLeadingTags(input); position < end;) {
    const page = readPage(input, position);
    if (typeof page === 'string') {
      if (!stream?.hasEnded || input.has(position, 'OggS')) throw output.fault(page);
      sink.warn(`Skipped ${counted(end - position, 'byte')} after the end of the audio.`);
      break;
    }
    position += pageByteCount(page);
    const codec = codecOf(page);
    // A stream that starts before the first has any audio runs beside it, and not after it.
    if (codec && stream?.hasAudio === false) {
      sink.warn('The file has several audio tracks. Only the first was opened.');
    } else if (codec) {
      stream?.finish();
      stream = new AudioTrack(codec === 'opus' ? opusCodec : vorbisCodec, page, output);
    }
    if (stream?.serial === page.serial) await stream.add(page);
  }
  if (!stream) throw output.fault('cut');
  stream.finish();
}

/** Joins chained streams into one run of audio. */
class ChainOutput {
  private format: DecodedFormat | undefined;
  private frameCount = 0;

  constructor(
    private readonly input: CompressedInput,
    readonly sink: DecodedSink,
  ) {}

  start(format: DecodedFormat): void {
    if (!this.format) this.sink.start((this.format = format));
    if (format.sampleRate !== this.format.sampleRate || format.channelCount !== this.format.channelCount) {
      throw this.input.unsupported('a chain of Ogg streams in different formats');
    }
  }

  write(channels: Float32Array[], start: number, end: number): void {
    this.sink.write(interleave(channels, start, end));
    this.frameCount += Math.max(0, end - start);
  }

  fault(kind: 'cut' | 'corrupt' | 'missing'): Error {
    const faults = { cut: 'it is cut short,', corrupt: 'it is corrupt', missing: 'audio is missing' };
    return this.input.damaged(`${faults[kind]} at ${clockTime(this.frameCount, this.format?.sampleRate ?? 1)}`);
  }
}

/** One logical stream, from its pages to audio of the exact length. */
class AudioTrack {
  readonly serial: number;
  hasEnded = false;
  private nextSequence: number;
  private segments: Buffer[] = [];
  private readonly headers: Buffer[] = [];
  private decoder: PacketDecoder | undefined;
  private decodedFrames = 0;
  /** The granule of the first decoded frame. It is above 0 in part of a broadcast, and below where the start was cut. */
  private firstGranule: number | undefined;

  constructor(
    private readonly codec: OggCodec,
    first: Page,
    private readonly output: ChainOutput,
  ) {
    this.serial = first.serial;
    this.nextSequence = first.sequence;
  }

  get hasAudio(): boolean {
    return this.decoder !== undefined && (this.decodedFrames > 0 || this.hasEnded);
  }

  private get isInsidePacket(): boolean {
    return this.segments.length > 0;
  }

  async add(page: Page): Promise<void> {
    if (page.sequence !== this.nextSequence && !this.joinsBroadcast(page)) throw this.output.fault('missing');
    this.nextSequence = page.sequence + 1;
    this.hasEnded = (page.flags & PAGE_FLAGS.last) !== 0;
    const packets = this.packetsEndingOn(page);
    this.headers.push(...packets.splice(0, this.codec.headerCount - this.headers.length));
    if (this.headers.length < this.codec.headerCount) return;
    this.decoder ??= await this.openDecoder();
    if (packets.length === 0) return;
    const channels = await this.decoder.decode(packets);
    if (!channels) throw this.output.fault('corrupt');
    this.writeTrimmed(channels, page.granule, this.decoder.skipFrames);
  }

  finish(): void {
    if (!this.hasAudio || this.isInsidePacket) throw this.output.fault('cut');
    // Recorders that stream their output often never write the mark, so it is no proof of damage.
    if (!this.hasEnded) this.output.sink.warn('The audio has no end mark, so it may be incomplete.');
  }

  /** A radio server sends the headers, then goes on from wherever the programme is. */
  private joinsBroadcast(page: Page): boolean {
    return this.decoder !== undefined && this.decodedFrames === 0 && page.sequence > this.nextSequence + 16;
  }

  private async openDecoder(): Promise<PacketDecoder> {
    const decoder = await this.codec.open(this.headers);
    if (!decoder) throw this.output.fault('corrupt');
    this.output.start(decoder.format);
    return decoder;
  }

  private packetsEndingOn({ segmentSizes, body, flags }: Page): Buffer[] {
    const startsWithoutHead = (flags & PAGE_FLAGS.continued) !== 0 && !this.isInsidePacket;
    const packets: Buffer[] = [];
    let offset = 0;
    for (const size of segmentSizes) {
      if (this.segments.length < MAX_PACKET_SEGMENTS) this.segments.push(body.subarray(offset, offset + size));
      offset += size;
      if (size < FULL_SEGMENT) packets.push(Buffer.concat(this.segments.splice(0)));
    }
    return packets.slice(startsWithoutHead ? 1 : 0);
  }

  private writeTrimmed(channels: Float32Array[], granule: number, skipFrames: number): void {
    const before = this.decodedFrames;
    const count = channels[0].length;
    if (count === 0) return;
    this.decodedFrames += count;
    const surplus = granule - this.decodedFrames;
    this.firstGranule ??= this.hasEnded || granule < 0 ? Math.max(0, surplus) : surplus;
    const start = Math.max(skipFrames, -this.firstGranule) - before;
    const end = this.hasEnded && granule >= 0 ? granule - this.firstGranule - before : count;
    this.output.write(channels, Math.max(0, start), Math.min(count, end));
  }
}
