import { createHash } from 'node:crypto';
import type { TakeEncoding, TakeMarker } from '../api/recording-calls';
import { newFormat, type WavFormat } from '../wav/format';
import type { Marker } from '../wav/metadata/model';
import { checkpointPatches, takeTrailer, type TakeHeader } from '../wav/take-header';
import { writeAll, type DiskFile } from './disk';

export interface TakeFormat {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly encoding: TakeEncoding;
}

export function wavFormatOf({ encoding, sampleRate, channelCount }: TakeFormat): WavFormat {
  return newFormat(encoding, sampleRate, channelCount);
}

/** Names a take by the parts of its header that never change, which include the moment that it began. */
export function fingerprint(header: TakeHeader): string {
  const bytes = Uint8Array.from(header.bytes);
  for (const patch of checkpointPatches(header, 0)) bytes.set(patch.bytes, patch.offset);
  return createHash('sha256').update(bytes).digest('hex');
}

/** Syncs first, so that the header never promises audio that a power cut would take away. */
export async function checkpoint(
  file: DiskFile,
  header: TakeHeader,
  frameCount: number,
  trailerBytes = 0,
): Promise<void> {
  await file.sync();
  for (const { bytes, offset } of checkpointPatches(header, frameCount, trailerBytes)) {
    await writeAll(file, bytes, offset);
  }
}

/** The markers as the file of `frameCount` frames holds them. */
export function cuesOf(markers: readonly TakeMarker[], frameCount: number): Marker[] {
  return [...markers]
    .sort((a, b) => a.frame - b.frame)
    .map(({ frame, label }, index) => ({
      id: index + 1,
      start: Math.min(frame, frameCount),
      length: 0,
      label,
      note: '',
    }));
}

/** Ends the file after `frameCount` frames, with its markers. It can be done again after a failure or a crash. */
export async function sealTake(
  file: DiskFile,
  header: TakeHeader,
  frameCount: number,
  markers: readonly TakeMarker[],
): Promise<void> {
  const trailer = takeTrailer(header, frameCount, cuesOf(markers, frameCount));
  const audioEnd = header.bytes.length + frameCount * header.frameBytes;
  await file.truncate(audioEnd);
  await writeAll(file, trailer, audioEnd);
  await checkpoint(file, header, frameCount, trailer.length);
  await file.sync();
}
