import { formatTime } from '../api/time/time';
import type { OpenedFile } from '../conversion/open-input';
import { convertedFormat } from '../document/converted-format';
import { piecesOf, replacePieces } from '../document/pieces';
import { SnapshotReader, snapshotOf } from '../render/snapshot';
import { sampleBytes } from '../wav/format';
import { uncertainAudio } from '../wav/layout';
import { LOW_ALIGNED_WARNING, lowAlignedAudio } from '../wav/low-aligned';
import type { OptionsOf } from './syntax';
import { usageError } from './usage-error';

interface Chosen {
  readonly file: OpenedFile;
  readonly notes: string[];
}

/** The file with its samples read from the low three of four bytes if that is wanted, or else a hint. */
function chooseAlignment(file: OpenedFile, readsLowBytes: boolean): Chosen {
  const { original, summary } = file;
  const isOffered = summary.warnings.includes(LOW_ALIGNED_WARNING);
  if (!readsLowBytes) return { file, notes: isOffered ? ['To read it that way, add --low-24-bits.'] : [] };
  if (!original || file.state.format.codec !== 'integer' || sampleBytes(original.handle.layout.format) !== 4) {
    throw usageError(`--low-24-bits is for integers of four bytes, and this audio is ${summary.encodingLabel}.`);
  }
  const { id, handle } = original;
  const sources = new Map(file.sources).set(id, { ...handle, layout: lowAlignedAudio(handle.layout) });
  const state = { ...file.state, format: convertedFormat(file.state.format, { encoding: 's24' }) };
  const audio = new SnapshotReader(snapshotOf(state.pieces, state.format, sources));
  const warnings = summary.warnings.filter((text) => text !== LOW_ALIGNED_WARNING);
  return { file: { ...file, state, sources, audio, summary: { ...summary, warnings } }, notes: [] };
}

/** Carries out the flags that settle what a doubtful WAV holds. */
export function chooseAudio(
  opened: OpenedFile,
  options: Pick<OptionsOf<'convert'>, 'include-uncertain' | 'low-24-bits'>,
): Chosen {
  const aligned = chooseAlignment(opened, options['low-24-bits'] ?? false);
  const { file, notes } = chooseExtent(aligned.file, options['include-uncertain'] ?? false);
  return { file, notes: [...aligned.notes, ...notes] };
}

/** The file: with the bytes that might be audio after its own frames if they are wanted, or else a hint. */
function chooseExtent(file: OpenedFile, includesUncertain: boolean): Chosen {
  const { original, frameCount: end } = file;
  const layout = original && uncertainAudio((file.sources.get(original.id) ?? original.handle).layout);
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
