import type { FileSummary, WavContents } from '../../conversion/wav-file';
import type { SeekInfo } from '../../formats/seekable';
import { newFormat, type WavFormat } from '../../wav/format';
import type { WavLayout } from '../../wav/layout';
import { NO_METADATA } from '../../wav/metadata/model';

/** Describes a compressed file that is read directly, in the terms in which the workspace knows a WAV. */
export function seekableContents(
  seekInfo: SeekInfo,
  name: string,
  byteCount: number,
): { wav: WavContents; format: WavFormat; summary: FileSummary } {
  const { sampleRate, channelCount, frameCount } = seekInfo;
  const isFlac = seekInfo.kind === 'flac';
  const format = newFormat(isFlac && seekInfo.info.bits > 16 ? 's24' : 's16', sampleRate, channelCount);
  const layout: WavLayout = {
    name,
    byteCount,
    frameCount,
    container: 'RIFF',
    // The WAV reader refuses this codec, so the file's bytes can never be taken for samples.
    format: { ...format, codec: 'mp3' },
    formatBytes: null,
    dataOffset: 0,
    dataByteCount: 0,
    extents: new Float64Array(0),
    chunks: [],
    leadingTag: null,
    repairs: [],
    leftOutBytes: 0,
    uncertain: null,
  };
  const encodingLabel = isFlac ? `${seekInfo.info.bits}-bit FLAC` : `MP${seekInfo.format.layer}`;
  const summary = { container: isFlac ? 'FLAC' : 'MP3', encodingLabel, byteCount, chunks: [], warnings: [] };
  return { wav: { layout, metadata: NO_METADATA, details: [], warnings: [] }, format, summary };
}
