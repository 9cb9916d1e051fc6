import { BIG_ENDIAN, type ByteOrder, LITTLE_ENDIAN } from './byte-order';
import type { ByteRange, ByteSource } from './bytes';
import type { Extents } from './extents';
import type { WavFormat } from './format';

export type Container = 'RIFF' | 'RIFX' | 'RF64' | 'BW64' | 'Wave64';

/** The range is that of the body, without header or padding, and lies inside the file. */
export interface Chunk extends ByteRange {
  /** Four printable ASCII characters. */
  readonly id: string;
  /** The type of a `LIST`, such as "INFO". */
  readonly listType?: string;
  /** In hexadecimal, for a Wave64 chunk whose GUID does not spell an id. */
  readonly guid?: string;
  /** The header declared more than is there. */
  readonly cutShort?: boolean;
}

/** Where some audio is in a file. It may lie in many parts, so read it through `audioSource`. */
export interface AudioPlace {
  /** Where the first part starts. */
  readonly dataOffset: number;
  /** The size of all the parts together. */
  readonly dataByteCount: number;
  readonly extents: Extents;
  /** For MP3 this is only what the `fact` chunk claims, or 0. */
  readonly frameCount: number;
}

/** Where everything is in a file. Plain data, so it can be posted to a worker. */
export interface WavLayout extends AudioPlace {
  /** For messages. */
  readonly name: string;
  readonly byteCount: number;
  readonly container: Container;
  readonly format: WavFormat;
  /** The body of the file's `fmt ` chunk, with wrong fields put right. Null if it is past mending. */
  readonly formatBytes: Uint8Array | null;
  /** Those that a save carries over. One `data` chunk stands for all of the audio. */
  readonly chunks: readonly Chunk[];
  /** An ID3 tag in front of the header. */
  readonly leadingTag: ByteRange | null;
  /** What had to be worked around, in plain words. */
  readonly repairs: readonly string[];
  /**
   * How many bytes of the file could hold content, and would be missing from a saved copy. Padding, zeros, repeated
   * headers and part of a frame do not count.
   */
  readonly leftOutBytes: number;
  /** Those of the left-out bytes that might be audio. */
  readonly uncertain: AudioPlace | null;
}

export interface WavFile {
  readonly source: ByteSource;
  readonly layout: WavLayout;
}

export function isHealthy(layout: WavLayout): boolean {
  return layout.repairs.length === 0;
}

/** A layout of the same file and format, whose frames are just the bytes that might be audio. It has no metadata. */
export function uncertainAudio(layout: WavLayout): WavLayout | null {
  const { uncertain } = layout;
  // The repairs stay, because a layout without any would be saved as a copy of the whole file.
  return uncertain && { ...layout, ...uncertain, chunks: [], leadingTag: null, uncertain: null };
}

export function byteOrder(container: Container): ByteOrder {
  return container === 'RIFX' ? BIG_ENDIAN : LITTLE_ENDIAN;
}
