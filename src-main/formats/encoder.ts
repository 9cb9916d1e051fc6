import type { AudioShape, Samples } from '../core/audio';
import type { Marker, Picture, Tags } from '../wav/metadata/model';

export interface ExportSettings {
  /** For MP3 and Opus. */
  readonly bitrateKbps: number;
  readonly tags: Tags;
  readonly cover: Picture | null;
  /** The markers and regions that become chapters, in order of start and at the rate of the exported audio. */
  readonly chapters: readonly Marker[];
  /** The rate that the audio had before it was converted for this format. */
  readonly inputSampleRate: number;
  /** The WAV speaker mask. It is 0 if the channels belong to no speakers, or for mono and stereo. */
  readonly channelMask: number;
  readonly flacBits: 16 | 24;
  /** Whether to dither where FLAC loses depth. */
  readonly dither: boolean;
  /** The script of a worker thread. Without it, all encoding is done on the calling thread. */
  readonly workerPath?: string;
}

export interface EncoderOutput {
  /** Where `write` goes next. An encoder moves it back to complete a header. */
  position: number;
  write(bytes: Uint8Array): void;
  /** Reports that the audio before this frame has been written. It throws if the export was cancelled. */
  reach(frame: number): void;
  /** Tells the user of a result that they would not expect. */
  note(text: string): void;
}

/** The audio, which an encoder reads once, in order. */
export interface ExportSource extends AudioShape {
  /** Fills `target` with the next frames, interleaved. */
  fill(target: Samples): void;
  /** The same as packed integers of `flacBits`, where the audio already has that depth. An encoder uses one of the two. */
  fillPcm?(target: Uint8Array): void;
}

export type Encoder = (source: ExportSource, settings: ExportSettings, output: EncoderOutput) => Promise<void>;
