import type { Encoder } from '../encoder';
import { pictureBlock } from '../tags/picture-block';
import { runSegments } from '../segments/run-segments';
import { overlappingSegments, segmentCountOf } from '../segments/overlapping-segments';
import type { NextMemory } from '../segments/segment-memory';
import type { TagField } from '../tags/tag-names';
import { PICTURE_FIELD, vorbisCommentBytes } from '../tags/vorbis-comment';
import type { OpusSegment } from './opus-encode-segment';
import { opusHead } from './opus-head';
import { OVERLAP_PACKETS, PACKET_FRAMES } from './opus-packets';
import { PageWriter } from './page-writer';

/** A second in a page. */
const PAGE_PACKETS = 50;

export const encodeOpus: Encoder = async (source, settings, output) => {
  const { channelCount, frameCount } = source;
  const kbps = Math.max(6, Math.min(settings.bitrateKbps, channelCount === 1 ? 256 : 510));
  if (kbps !== settings.bitrateKbps) output.note(`The bit rate is ${kbps} kbit/s, the nearest that Opus has.`);
  const cover: TagField[] = settings.cover ? [[PICTURE_FIELD, pictureBlock(settings.cover).toString('base64')]] : [];
  const tags = Buffer.concat([Buffer.from('OpusTags'), vorbisCommentBytes(settings, source, output.note, cover)]);

  const layout = { unitFrames: PACKET_FRAMES, overlapFrames: OVERLAP_PACKETS * PACKET_FRAMES };
  const segments = (nextMemory: NextMemory): Iterable<OpusSegment> =>
    overlappingSegments(source, layout, { channelCount, kbps }, nextMemory);
  const workerPath = segmentCountOf(source) > 1 ? settings.workerPath : undefined;
  const pages = new PageWriter(output.write);
  let packetCount = 0;
  for await (const [, { packets, skipFrames }] of runSegments('opusSegment', segments, workerPath)) {
    // The header says how much to skip, and the last granule where to stop.
    if (packetCount === 0) {
      pages.add(opusHead(channelCount, { skipFrames, inputSampleRate: settings.inputSampleRate }), 0);
      pages.endPage();
      pages.add(tags, 0);
    }
    for (const packet of packets) {
      if (packetCount % PAGE_PACKETS === 0) pages.endPage();
      pages.add(packet, Math.min(++packetCount * PACKET_FRAMES, skipFrames + frameCount));
    }
    output.reach(packetCount * PACKET_FRAMES);
  }
  pages.endStream();
};
