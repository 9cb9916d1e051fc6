import type { AudioShape } from '../../core/audio';
import { usualSpeakerMask } from '../decoded-audio';
import type { ExportSettings } from '../encoder';
import { pictureBlock } from '../tags/picture-block';
import type { TagField } from '../tags/tag-names';
import { vorbisCommentBytes } from '../tags/vorbis-comment';
import { BLOCK_TYPES, LAST_BLOCK, MASK_FIELD } from './blocks';
import { STREAM_INFO_BYTES, type StreamInfo } from './stream-info';

/** Room for a tagger to add to the tags without rewriting the audio. The reference encoder leaves as much. */
const PADDING_BYTES = 8192;
const SEEK_POINT_BYTES = 18;
const SEEK_SECONDS = 10;
/** In audio longer than this many points cover, they are further apart. */
const MAX_SEEK_POINTS = 32_768;

function block(type: number, body: Buffer): Buffer {
  const header = Buffer.of(type, 0, 0, 0);
  header.writeUIntBE(body.length, 1, 3);
  return Buffer.concat([header, body]);
}

/** The signature and the STREAMINFO block. The packets' sizes are null until they are known. */
export function streamHead(
  info: StreamInfo,
  packetFrames: number,
  packetBytes: { readonly least: number; readonly most: number } | null,
): Buffer {
  const body = Buffer.alloc(STREAM_INFO_BYTES);
  body.writeUInt16BE(packetFrames, 0);
  body.writeUInt16BE(packetFrames, 2);
  body.writeUIntBE(packetBytes?.least ?? 0, 4, 3);
  body.writeUIntBE(packetBytes?.most ?? 0, 7, 3);
  const format = (info.sampleRate << 8) | ((info.channelCount - 1) << 5) | (info.bits - 1);
  // A length that does not fit its 36 bits is given as 0, which means that it is not known.
  body.writeBigUInt64BE((BigInt(format) << 36n) | BigInt(info.frameCount < 2 ** 36 ? info.frameCount : 0), 10);
  info.md5?.copy(body, 18);
  return Buffer.concat([Buffer.from('fLaC'), block(BLOCK_TYPES.streamInfo, body)]);
}

/** Where in the file the audio is, at even steps. Its size is known before the audio is encoded. */
export class SeekTable {
  private readonly points: Buffer;
  private readonly stepFrames: number;
  private pointCount = 0;
  private frameCount = 0;
  private byteCount = 0;

  constructor({ sampleRate, frameCount }: AudioShape) {
    this.stepFrames = Math.max(SEEK_SECONDS * sampleRate, Math.ceil(frameCount / MAX_SEEK_POINTS));
    // All ones mark a point as unused.
    this.points = Buffer.alloc(Math.ceil(frameCount / this.stepFrames) * SEEK_POINT_BYTES, 0xff);
  }

  /** Takes each packet of audio in turn. One that holds the start of a step gets a point. */
  add(frameCount: number, byteCount: number): void {
    if (Math.ceil(this.frameCount / this.stepFrames) * this.stepFrames < this.frameCount + frameCount) {
      const offset = SEEK_POINT_BYTES * this.pointCount++;
      this.points.writeBigUInt64BE(BigInt(this.frameCount), offset);
      this.points.writeBigUInt64BE(BigInt(this.byteCount), offset + 8);
      this.points.writeUInt16BE(frameCount, offset + 16);
    }
    this.frameCount += frameCount;
    this.byteCount += byteCount;
  }

  block(): Buffer {
    return block(BLOCK_TYPES.seekTable, this.points);
  }
}

/** The blocks between the seek table and the audio: tags and chapters, the cover, and padding. */
export function tagBlocks(settings: ExportSettings, shape: AudioShape, note: (text: string) => void): Buffer {
  const comment = vorbisCommentBytes(settings, shape, note, maskFields(shape.channelCount, settings.channelMask));
  return Buffer.concat([
    block(BLOCK_TYPES.comment, comment),
    ...(settings.cover ? [block(BLOCK_TYPES.picture, pictureBlock(settings.cover))] : []),
    block(BLOCK_TYPES.padding | LAST_BLOCK, Buffer.alloc(PADDING_BYTES)),
  ]);
}

/** Names the speakers when they are not the ones that FLAC assumes. Above two channels, a mask of 0 says "none". */
function maskFields(channelCount: number, channelMask: number): TagField[] {
  const assumed = [0x4, 0x3][channelCount - 1] ?? usualSpeakerMask(channelCount);
  const isAssumed = channelMask === assumed || (channelMask === 0 && channelCount <= 2);
  return isAssumed ? [] : [[MASK_FIELD, `0x${channelMask.toString(16).toUpperCase().padStart(4, '0')}`]];
}
