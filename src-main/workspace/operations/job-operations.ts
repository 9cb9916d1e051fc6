import type { MessagePort } from 'node:worker_threads';
import { findClipping, type ClipLevels } from '../../analysis/clipping';
import { findSounds, soundBounds } from '../../analysis/silence';
import { averageSpectrum } from '../../analysis/average-spectrum';
import { findDelay } from '../../analysis/find-delay';
import { frequencyPlot } from '../../analysis/frequency-plot';
import { shadeCells, type Cell } from '../../analysis/spectrogram';
import { mergeStats, type SpanStats } from '../../analysis/statistics';
import { nearestZeroCrossing } from '../../analysis/zero-crossing';
import type { SilenceOptions } from '../../api/calls/document-calls';
import type { FrameRange } from '../../api/frame-range';
import type { SpectrogramShape } from '../../api/spectrogram';
import type { AudioShape } from '../../core/audio';
import type { Task } from '../../core/task';
import { findEffect } from '../../effects/table';
import { OverlappedWriter } from '../../files/overlapped-writer';
import { importAudio, readImportedMetadata, type ImportOptions } from '../../formats/import';
import type { MarkerExport, MarkerTarget } from '../../formats/markers/target';
import { findSilencesAhead, type SilencesRequest } from '../../render/playback/silences-ahead';
import { matchLoudness } from '../../render/preview/match-loudness';
import { readPreview } from '../../render/preview/read-preview';
import { renderOperations } from '../../render/runner';
import { verifySources, type SnapshotReader, type SourceHandle } from '../../render/snapshot';
import { fileSink, fileSource } from '../../wav/bytes';
import type { Marker } from '../../wav/metadata/model';
import { aacDecoderAt } from '../sources/aac-relay';
import { onSnapshot, samplesOf } from './view-operations';

interface ImportRequest extends ImportOptions {
  readonly from: string;
  readonly to: string;
  readonly aacPort?: MessagePort;
}

/** The audio is a reference of `referenceFrames`, followed by a longer recording in which to look for it. */
function delayIn(audio: SnapshotReader, { referenceFrames }: { referenceFrames: number }): number | null {
  const { frameCount, channelCount } = audio;
  const samples = samplesOf(audio, { firstChannel: 0, channelCount });
  const mono = new Float32Array(frameCount);
  samples.forEach((sample, at) => (mono[Math.floor(at / channelCount)] += sample));
  return findDelay(mono.subarray(0, referenceFrames), mono.subarray(referenceFrames));
}

async function copySource({ source, fd }: { source: SourceHandle; fd: number }, task: Task): Promise<void> {
  const bytes = fileSource(source.fd);
  await OverlappedWriter.write({ fd, byteOffset: 0, count: bytes.byteCount, unitBytes: 1 }, (target, first) => {
    task.progress(first / bytes.byteCount);
    bytes.read(first, target);
  });
  verifySources([source]);
}

/** All that a worker thread can be asked to do besides `viewOperations`. */
export const jobOperations = {
  ...renderOperations,
  copySource,
  mergeStats: ({ audio, spans }: { audio: AudioShape; spans: SpanStats[] }) => mergeStats(audio, spans),
  importAudio: ({ from, to, aacPort, ...options }: ImportRequest, task: Task) =>
    importAudio(from, to, task, { ...options, aacDecoder: aacPort && aacDecoderAt(aacPort) }),
  guessRawFormat: async (path: string) => (await import('../../formats/pcm/guess-raw')).guessRawFormat(path),
  readImportedMetadata: ({ path, codePage }: { path: string } & ImportOptions) => readImportedMetadata(path, codePage),
  // These load their parsers when first used, so that other threads start sooner.
  async readMarkerFile({ path, ...target }: { path: string } & MarkerTarget) {
    return (await import('../../formats/marker-file')).readMarkerFile(path, target);
  },
  async writeMarkerFile({ fd, markers, ...options }: { fd: number; markers: Marker[] } & MarkerExport) {
    const { writeMarkers } = await import('../../formats/marker-file');
    const { bytes, ...report } = writeMarkers(markers, options);
    fileSink(fd).write(0, bytes);
    return report;
  },

  findDelay: onSnapshot(delayIn),
  silencesAhead: onSnapshot((audio, request: SilencesRequest) => findSilencesAhead(audio, request)),
  spectrogram: onSnapshot((audio, { shape, cells }: { shape: SpectrogramShape; cells: Cell[] }) =>
    shadeCells(audio, shape, cells),
  ),
  frequencyPlot: onSnapshot((audio, { channels }: { channels: number[] }) => frequencyPlot(audio, channels)),
  spectrum: onSnapshot((audio, { frequenciesHz }: { frequenciesHz: number[] }) =>
    averageSpectrum(audio, frequenciesHz),
  ),
  snap: onSnapshot((audio, { range }: { range: FrameRange }) =>
    [range.start, range.end].map((frame) => nearestZeroCrossing(audio, frame)),
  ),
  findSounds: onSnapshot((audio, { options }: { options: SilenceOptions }, task) => findSounds(audio, options, task)),
  soundBounds: onSnapshot((audio, { options }: { options: SilenceOptions }, task) => soundBounds(audio, options, task)),
  findClipping: onSnapshot((audio, { from, levels }: { from: number; levels: ClipLevels }, task) =>
    findClipping(audio, from, levels, task),
  ),
  readPreview,
  matchLoudness,
  learnProfile: onSnapshot(async (audio, { effectId }: { effectId: string }, task) => {
    const effect = findEffect(effectId);
    await effect.load?.();
    return effect.learn?.(audio, task) ?? '';
  }),
};
