import type { Mp3Bitrate } from '../api/document-views';
import type { RawFormat } from '../api/raw-format';
import { RiffleError } from '../core/error';
import { audioSource } from '../wav/extents';
import type { WavFile } from '../wav/layout';
import type { AacDecoder } from './aac/decode';
import type { CompressedInput } from './compressed-input';
import type { DecodedSink } from './decoded-audio';
import type { CompressedKind, ContainerKind } from './detect';
import { foreignFormat } from './ffmpeg/formats';
import { readMp3Metadata } from './tags/id3';
import { afterLeadingTags, beforeTrailingTags } from './tags/tag-bounds';
import type { Track } from './tracks/track';

/** What a file turned out to be. */
export interface Origin {
  /** Such as "FLAC", "Ogg", "AIFF" or "MP4". For MPEG audio inside WAV it is the WAV's own container. */
  readonly container: string;
  /** Such as "flac", "opus" or "aac". PCM has the names of `--encoding`, such as "s24". */
  readonly codec: string;
  readonly isLossy: boolean;
  /** Only for an MP3 file. */
  readonly mp3Kbps?: Mp3Bitrate;
}

export interface FileToDecode {
  readonly path: string;
  readonly input: CompressedInput;
  readonly kind: CompressedKind | RawFormat;
  /** A WAV around MPEG audio. */
  readonly wrapper?: WavFile;
  readonly aacDecoder?: AacDecoder;
  readonly workerPath?: string;
}

/** ffmpeg's name for each container's reader. */
const DEMUXERS: Record<ContainerKind, string> = {
  aiff: 'aiff',
  caf: 'caf',
  mp4: 'mov',
  matroska: 'matroska',
  adts: 'aac',
};

/** Reads the headers of a container. Null for the other kinds. Each reader is loaded only when it is needed. */
export async function readTrack({ input, kind }: FileToDecode): Promise<Track | null> {
  if (typeof kind === 'object') return (await import('./pcm/raw-track')).rawTrack(input, kind);
  if (kind === 'aiff') return (await import('./apple/aiff')).readAiff(input, afterLeadingTags(input));
  if (kind === 'caf') return (await import('./apple/caf')).readCaf(input, afterLeadingTags(input));
  if (kind === 'mp4') return (await import('./mp4/mp4')).readMp4(input);
  if (kind === 'matroska') return (await import('./matroska/matroska')).readMatroska(input);
  return kind === 'adts' ? (await import('./aac/adts')).readAdts(input) : null;
}

async function decodeTrack(
  track: Track,
  { path, input, kind, aacDecoder }: FileToDecode,
  sink: DecodedSink,
): Promise<Origin> {
  const { container, codec } = track;
  if (codec.kind === 'pcm' || codec.kind === 'ima4') {
    await (await import('./tracks/decode-track')).decodeSimpleTrack(track, codec, sink);
    if (codec.kind === 'ima4') return { container, codec: 'ima-adpcm', isLossy: true };
    return { container, codec: codec.encoding.replace(/be$/, ''), isLossy: false };
  }
  if (codec.kind === 'opus' || codec.kind === 'vorbis') {
    await (await import('./tracks/decode-track')).decodeXiphTrack(track, codec, input, sink);
    return { container, codec: codec.kind, isLossy: true };
  }
  if (codec.kind === 'aac' && aacDecoder) {
    const { decodeAacTrack } = await import('./aac/decode');
    if (await decodeAacTrack(track, codec, aacDecoder, input, sink)) return { container, codec: 'aac', isLossy: true };
  }
  const { decodeWithFfmpeg } = await import('./ffmpeg/decode');
  const request = { path, container, demuxer: DEMUXERS[kind as ContainerKind], track };
  return { container, ...(await decodeWithFfmpeg(request, input, sink)) };
}

async function decodeForeign({ path, input }: FileToDecode, sink: DecodedSink): Promise<Origin> {
  const format = foreignFormat(input, afterLeadingTags(input));
  if (!format) throw new RiffleError('not-compressed', `"${input.name}" is not a kind of file that Riffle imports.`);
  const { decodeWithFfmpeg } = await import('./ffmpeg/decode');
  return { container: format.container, ...(await decodeWithFfmpeg({ ...format, path }, input, sink)) };
}

async function decodeMpeg({ input, wrapper }: FileToDecode, sink: DecodedSink): Promise<Origin> {
  const { decodeMp3 } = await import('./mp3/decode');
  if (wrapper) {
    const packets = input.over(audioSource(input.source, wrapper.layout.extents));
    await decodeMp3(packets, { start: 0, end: packets.size }, {}, sink);
    return { container: wrapper.layout.container, codec: 'mp3', isLossy: true };
  }
  const range = { start: afterLeadingTags(input), end: beforeTrailingTags(input) };
  const mp3Kbps = await decodeMp3(input, range, readMp3Metadata(input), sink);
  return { container: 'MP3', codec: 'mp3', isLossy: true, mp3Kbps };
}

/** Sends a file to the decoder for its kind. Each codec is loaded only when it is needed. */
export async function decodeFile(file: FileToDecode, sink: DecodedSink): Promise<Origin> {
  const { input, kind } = file;
  const track = await readTrack(file);
  if (track) return decodeTrack(track, file, sink);
  if (kind === 'foreign') return decodeForeign(file, sink);
  if (kind !== 'flac' && kind !== 'opus' && kind !== 'vorbis') return decodeMpeg(file, sink);
  const isOgg = input.has(afterLeadingTags(input), 'OggS');
  if (isOgg) await (await import('./ogg/decode')).decodeOgg(input, sink);
  else await (await import('./flac/decode')).decodeFlac(input, sink, file.workerPath);
  return { container: isOgg ? 'Ogg' : 'FLAC', codec: kind, isLossy: kind !== 'flac' };
}
