import type { AacConfig } from '../../api/calls/decoder-calls';
import type { RawEncoding } from '../../api/raw-format';
import type { DecodedFormat } from '../decoded-audio';
import type { FoundTags } from '../tags/found-tags';

export type TrackCodec =
  | { readonly kind: 'pcm'; readonly encoding: RawEncoding }
  /** Apple's IMA ADPCM. */
  | { readonly kind: 'ima4' }
  /** `headers` are the packets that start the same stream in an Ogg file. */
  | { readonly kind: 'opus' | 'vorbis'; readonly headers: Buffer[] }
  | { readonly kind: 'aac'; readonly config: AacConfig; readonly label: string }
  /** Only ffmpeg decodes it. */
  | { readonly kind: 'other'; readonly label: string };

export interface Speakers {
  /** As in WAV. It is 0 if the channels belong to no speakers. */
  readonly mask: number;
  /** Where the file keeps each of WAV's channels, if its order is another. */
  readonly order?: readonly number[];
}

/** In seconds of decoded audio, since a decoder's rate may differ from the container's. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export type TrackPart =
  /** For PCM, any whole number of frames. `paddingSeconds` at its end are not part of the audio. */
  | { readonly kind: 'packet'; readonly bytes: Buffer; readonly paddingSeconds?: number }
  /** Damage was skipped. `resumeSeconds` is the time of the next packet, if the file states it. */
  | { readonly kind: 'gap'; readonly resumeSeconds?: number }
  /** The file ends too soon. */
  | { readonly kind: 'cut' };

/** The audio of a container, found but not yet decoded. */
export interface Track {
  /** Such as "AIFF" or "WebM". */
  readonly container: string;
  readonly codec: TrackCodec;
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly speakers?: Speakers;
  /** The positions of markers are frames at `sampleRate`. */
  readonly metadata: FoundTags;
  readonly chunks?: DecodedFormat['chunks'];
  readonly warnings: readonly string[];
  /** The parts that play, in order. Without this, all that follows the codec's own delay plays. */
  readonly kept?: readonly Span[];
  /** The time at which the padding of the last packet starts. It is ignored if much more audio than that follows. */
  readonly paddedFrom?: number;
  /** The length that the file states, for the message if less is there. */
  readonly statedSeconds?: number;
  /** Which of the file's audio tracks this is, from 0. */
  readonly index?: number;
  parts(): Iterable<TrackPart>;
}

/** No real packet of compressed audio is this long, so a longer one is damage. */
export const MAX_PACKET_BYTES = 1 << 20;

export function otherTracksWarnings(trackCount: number, index = 0): string[] {
  return trackCount > 1 ? [`The file has ${trackCount} audio tracks. Only track ${index + 1} was opened.`] : [];
}
