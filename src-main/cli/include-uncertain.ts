import { formatTime } from '../api/time';
import type { OpenedFile } from './open-input';
import { piecesOf, replacePieces } from '../document/pieces';
import { SnapshotReader, snapshotOf } from '../render/snapshot';
import { uncertainAudio } from '../wav/layout';

/** The file to convert: with the bytes that might be audio after its own frames if they are wanted, or else a hint. */
export function chooseAudio(file: OpenedFile, includesUncertain: boolean): { file: OpenedFile; notes: string[] } {
  const { original, frameCount: end } = file;
  const layout = original && uncertainAudio(original.handle.layout);
  if (!layout) return { file, notes: [] };
  if (!includesUncertain) return { file, notes: ['To include what might be audio, add --include-uncertain.'] };
  const sourceId = original.id + 1;
  const sources = new Map(file.sources).set(sourceId, { ...original.handle, layout });
  const added = piecesOf(sourceId, 0, layout.frameCount);
  const state = { ...file.state, pieces: replacePieces(file.state.pieces, [{ start: end, end, pieces: added }]) };
  const audio = new SnapshotReader(snapshotOf(state.pieces, state.format, sources));
  const clock = (frames: number): string => formatTime(frames, audio.sampleRate, 'clock');
  return {
    file: { ...file, state, sources, audio, frameCount: audio.frameCount },
    notes: [`Included ${clock(layout.frameCount)} that might be audio, from ${clock(end)} on. It could be loud noise.`],
  };
}
