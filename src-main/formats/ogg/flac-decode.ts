import { decodeSubframes, unpackFlacSamples } from '../../kernels/flac-decode';
import { usualSpeakerMask } from '../decoded-audio';
import { LAST_BLOCK } from '../flac/blocks';
import { channelMaskOf, riffChunks, tagContents } from '../flac/metadata';
import { hasSyncCode, parsePacketHeader } from '../flac/packet';
import { parseStreamInfo } from '../flac/stream-info';
import type { OggCodec } from './codec';

/** The first packet has the mapping's name, version and header count, then FLAC's signature and a block header. */
const STREAM_INFO_OFFSET = 17;

/** FLAC in Ogg (RFC 9639, section 10.1). Each later header packet is one metadata block. */
export const flacCodec: OggCodec = {
  isPadded: false,
  layoutOf(first) {
    const info = parseStreamInfo(first.subarray(STREAM_INFO_OFFSET));
    return info && { ...info, channelMask: usualSpeakerMask(info.channelCount) };
  },
  isHeader: (packet) => !hasSyncCode(packet),
  async open([first, ...rest]) {
    const info = parseStreamInfo(first.subarray(STREAM_INFO_OFFSET));
    if (!info) return null;
    const { sampleRate, channelCount, bits } = info;
    const blocks = rest.map((packet) => ({ type: packet[0] & ~LAST_BLOCK, body: packet.subarray(4) }));
    return {
      format: {
        sampleRate,
        channelCount,
        channelMask: channelMaskOf(blocks, channelCount),
        integerBits: bits,
        encodingLabel: `${bits}-bit FLAC`,
        chunks: riffChunks(blocks),
      },
      skipFrames: 0,
      readTags: (decode) => tagContents(blocks, sampleRate, decode),
      decode(packet) {
        // ffmpeg can end the stream with an empty packet.
        if (packet.length === 0) return new Float32Array(0);
        const header = parsePacketHeader(packet, info);
        if (header?.channelCount !== channelCount) return null;
        const decoded = decodeSubframes(packet, header);
        return typeof decoded === 'string' ? null : unpackFlacSamples(decoded.packed, header.bits);
      },
    };
  },
};
