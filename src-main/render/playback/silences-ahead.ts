// Finds the silences to skip a moment before they would be played, so that no file has to be searched whole.
import { findSounds } from '../../analysis/silence';
import type { SilenceOptions } from '../../api/calls/document-calls';
import type { SilenceSearch } from '../../api/calls/playback-calls';
import type { AudioReader, AudioShape } from '../../core/audio';
import { unwatched } from '../../core/task';
import { planRemix, remix } from '../../effects/remix';

/** One search reads this many samples, which is about twenty seconds of stereo. */
const SEARCHED_SAMPLES = 2 ** 21;
/** This much is played at each end of a silence, or of a search within one, which gives the next search its time. */
const LEAST_PADDING_SECONDS = 0.05;

export interface SilencesRequest {
  /** The frame of the document at which the audio starts. */
  readonly from: number;
  readonly channels: readonly number[] | null;
  readonly options: SilenceOptions;
}

export function searchedFrames(
  { sampleRate, channelCount }: Omit<AudioShape, 'frameCount'>,
  options: SilenceOptions,
): number {
  const leastSeconds = 2 * (options.minSilenceSeconds + 2 * options.paddingSeconds) + 1;
  return Math.ceil(Math.max(SEARCHED_SAMPLES / channelCount, leastSeconds * sampleRate));
}

export function findSilencesAhead(audio: AudioReader, { from, channels, options }: SilencesRequest): SilenceSearch {
  const { sampleRate, channelCount, frameCount } = audio;
  const judged = channels?.filter((channel) => channel < channelCount) ?? [];
  const heard = judged.length > 0 ? remix(audio, planRemix({ channelCount, channelMask: 0 }, judged)) : audio;
  const sounds = findSounds(heard, { ...options, paddingSeconds: 0 }, unwatched);
  const padding = Math.ceil(Math.max(LEAST_PADDING_SECONDS, options.paddingSeconds) * sampleRate);
  const silences = [...sounds, { start: frameCount }]
    .map(({ start }, index) => ({ start: sounds[index - 1]?.end ?? 0, end: start }))
    .filter(({ start, end }) => end - start >= Math.max(options.minSilenceSeconds * sampleRate, 2 * padding + 1))
    .map(({ start, end }) => ({ start: from + start + padding, end: from + end - padding }));
  // A silence that the end of the search cuts short is left whole for the next search.
  const lastSoundEnd = sounds.at(-1)?.end ?? 0;
  const isCutShort = frameCount === searchedFrames(audio, options) && lastSoundEnd > frameCount / 2;
  const end = from + (isCutShort ? lastSoundEnd : frameCount);
  return { start: from, end, silences: silences.filter(({ start }) => start < end) };
}
