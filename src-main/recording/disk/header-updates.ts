// Rewrites the sizes in the header of a take's file: at each checkpoint while recording, and for the last time on stop
// or in recovery.
import type { TakeMarker } from '../../api/calls/recording-calls';
import type { Marker } from '../../wav/metadata/model';
import { checkpointPatches, takeTrailer, type TakeHeader } from '../../wav/take-header';
import { writeAll, type DiskFile } from './disk-io';

/**
 * Makes the header declare `frameCount` frames. It syncs the audio first, so that the header never declares audio that
 * a power cut could lose.
 */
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

/** Converts a take's markers to WAV cue points: sorted, numbered, and clamped to `frameCount`. */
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

/**
 * Truncates the file after `frameCount` frames, appends the markers and writes the final sizes into the header. It is
 * safe to repeat after a failure or a crash.
 */
export async function finalizeTakeFile(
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
