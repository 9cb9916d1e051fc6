import type { Samples } from '../core/audio';
import type { TextEncoding } from '../core/code-pages';
import { counted } from '../wav/error';
import { newFormat, type Encoding, type WavFormat } from '../wav/format';
import type { WavFile } from '../wav/layout';
import { checkLimit, LIMITS } from '../wav/limits';
import { NO_METADATA, type Marker, type WavMetadata } from '../wav/metadata/model';
import { readMetadata, type MetadataReading } from '../wav/metadata/read';
import { wavOfChunks, withLength } from './carried-chunks';
import type { CompressedInput } from './compressed-input';
import type { DecodedFormat, DecodedSink } from './decoded-audio';
import { GrowingWav } from './growing-wav';

function encodingFor(integerBits: number | null): Encoding {
  if (integerBits === null) return 'f32';
  return integerBits <= 8 ? 'u8' : integerBits <= 16 ? 's16' : integerBits <= 24 ? 's24' : 's32';
}

/** The file's own tags win over those in the chunks that it carries. What it lacks, the chunks supply. */
function laidOver(carried: WavMetadata, found: Partial<WavMetadata>): WavMetadata {
  const isGiven = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : (value ?? null) !== null);
  const given = Object.fromEntries(Object.entries(found).filter(([, value]) => isGiven(value)));
  return { ...carried, ...given, tags: { ...carried.tags, ...found.tags } };
}

export interface WavDescription extends Omit<MetadataReading, 'details'> {
  readonly format: WavFormat;
  /** The WAV whose other chunks are carried over. */
  readonly original: WavFile | undefined;
}

/** The WAV that decoded audio becomes. `wrapper` is a WAV around MPEG audio, which hands on all of its chunks. */
export function describeWav(decoded: DecodedFormat, input: CompressedInput, wrapper?: WavFile): WavDescription {
  const { sampleRate, channelCount, channelMask, chunks = [] } = decoded;
  if (!(sampleRate >= 1 && channelCount >= 1)) throw input.damaged('it gives no sample rate or no channels');
  checkLimit('channels', channelCount, input.name);
  checkLimit('sampleRate', sampleRate, input.name);
  // Mono and stereo have their speakers without a mask.
  const mask = channelCount > 2 ? channelMask : channelMask || null;
  const format = newFormat(decoded.encoding ?? encodingFor(decoded.integerBits), sampleRate, channelCount, mask);
  const original = wrapper ?? (chunks.length > 0 ? wavOfChunks(chunks, format, input.name) : undefined);
  const carried = original && readMetadata(original.source, original.layout, input.codePage);
  const metadata = laidOver(carried?.metadata ?? NO_METADATA, decoded.metadata);
  const warnings = [...(wrapper?.layout.repairs ?? []), ...(carried?.warnings ?? [])];
  return { format, original, metadata, warnings };
}

export interface SinkReport {
  /** Such as "24-bit FLAC". */
  readonly encodingLabel: string;
  /** The code page in which the file's text was read. */
  readonly textEncoding: TextEncoding | null;
  readonly warnings: string[];
}

/** Writes what a decoder gives to a new WAV. */
export class WavSink implements DecodedSink {
  private readonly warnings = new Set<string>();
  private started: (WavDescription & { readonly wav: GrowingWav; readonly encodingLabel: string }) | undefined;
  private readonly faults: { start: number; label: string }[] = [];
  private faultCount = 0;

  constructor(
    private readonly fd: number,
    private readonly input: CompressedInput,
    private readonly wrapper: WavFile | undefined,
  ) {}

  start(decoded: DecodedFormat): void {
    const description = describeWav(decoded, this.input, this.wrapper);
    const { format, metadata, original, warnings } = description;
    for (const text of warnings) this.warn(text);
    const request = { format, metadata, original, fileName: this.input.name };
    const wav = new GrowingWav(this.fd, request, () => this.input.reportProgress());
    this.started = { ...description, wav, encodingLabel: decoded.encodingLabel };
  }

  write(samples: Samples): void {
    this.started?.wav.write(samples);
  }

  writePcm(packed: Uint8Array): number {
    return this.started?.wav.writeBytes(packed) ?? 0;
  }

  markFault(label: string, start = this.started?.wav.frameCount ?? 0): void {
    if (++this.faultCount <= LIMITS.markers) this.faults.push({ start, label });
  }

  warn(text: string): void {
    this.warnings.add(text);
  }

  finish(): SinkReport {
    if (!this.started) throw this.input.damaged('it holds no audio');
    const { wav, metadata, original, encodingLabel } = this.started;
    const markers = [...metadata.markers, ...this.faultMarkers(metadata)];
    const carriesChunks = original && !this.wrapper;
    wav.finish({
      metadata: { ...metadata, markers },
      ...(carriesChunks && { original: withLength(original, wav.frameCount), audioChanged: this.faultCount > 0 }),
    });
    return { encodingLabel, textEncoding: metadata.textEncoding, warnings: [...this.warnings] };
  }

  /** A marker must not take a loop's id, since the two together would be read as a region. */
  private faultMarkers({ markers, loops }: WavMetadata): Marker[] {
    const faults = this.faults.slice(0, LIMITS.markers - markers.length);
    if (faults.length < this.faultCount) {
      this.warn(`There is room for a marker at only ${faults.length} of ${counted(this.faultCount, 'fault')}.`);
    }
    const taken = new Set([...markers, ...loops].map(({ id }) => id));
    let id = 0;
    return faults.map((fault) => {
      do id++;
      while (taken.has(id));
      return { ...fault, id, length: 0, note: '' };
    });
  }
}
