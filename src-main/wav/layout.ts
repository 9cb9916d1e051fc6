import { BIG_ENDIAN, type ByteOrder, LITTLE_ENDIAN } from './byte-order';
import type { ByteRange, ByteSource } from './bytes';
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

/** Where everything is in a file. Plain data, so it can be posted to a worker. */
export interface WavLayout {
  /** For messages. */
  readonly name: string;
  readonly byteCount: number;
  readonly container: Container;
  readonly format: WavFormat;
  /** The body of the file's `fmt ` chunk, with wrong fields put right. Null if it is past mending. */
  readonly formatBytes: Uint8Array | null;
  readonly dataOffset: number;
  readonly dataByteCount: number;
  /** For MP3 this is only what the `fact` chunk claims, or 0. */
  readonly frameCount: number;
  readonly chunks: readonly Chunk[];
  /** An ID3 tag in front of the header. */
  readonly leadingTag: ByteRange | null;
  /** What had to be worked around, in plain words. */
  readonly repairs: readonly string[];
}

export interface WavFile {
  readonly source: ByteSource;
  readonly layout: WavLayout;
}

export function isHealthy(layout: WavLayout): boolean {
  return layout.repairs.length === 0;
}

export function byteOrder(container: Container): ByteOrder {
  return container === 'RIFX' ? BIG_ENDIAN : LITTLE_ENDIAN;
}
