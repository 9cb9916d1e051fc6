import type { SilenceOptions } from '../api/calls/document-calls';
import type { FrameRange } from '../api/frame-range';
import type { AudioReader } from '../core/audio';
import { RiffleError } from '../core/error';
import { stage, type Task } from '../core/task';
import { blockFramesFor, blocksOf } from './blocks';
import { dbToAmplitude } from './decibels';

/** Every waveform passes through zero, so a quiet run shorter than this counts as part of a sound. */
const SHORTEST_SILENCE_SECONDS = 0.01;
const MAX_SOUNDS = 100_000;

/**
 * Finds the sounds: ranges in which some channel is above the threshold. A sound ends where all channels stay at or
 * below it for the minimum silence. Its padding stops at the ends of the audio, and halfway to the next sound.
 */
export function findSounds(audio: AudioReader, options: SilenceOptions, task: Task): FrameRange[] {
  const { sampleRate, frameCount } = audio;
  const gapSeconds = Math.max(SHORTEST_SILENCE_SECONDS, options.minSilenceSeconds);
  const sounds = loudRanges(
    audio,
    dbToAmplitude(options.thresholdDb),
    Math.max(1, Math.round(gapSeconds * sampleRate)),
    task,
  );
  const padding = Math.round(options.paddingSeconds * sampleRate);
  const midpointAfter = (index: number): number => Math.floor((sounds[index].end + sounds[index + 1].start) / 2);
  return sounds.map(({ start, end }, index) => ({
    start: Math.max(start - padding, index > 0 ? midpointAfter(index - 1) : 0),
    end: Math.min(end + padding, index + 1 < sounds.length ? midpointAfter(index) : frameCount),
  }));
}

function loudRanges(audio: AudioReader, threshold: number, gapFrames: number, task: Task): FrameRange[] {
  const { channelCount } = audio;
  const sounds: FrameRange[] = [];
  for (const { startFrame, samples } of blocksOf(audio, { start: 0, end: audio.frameCount }, task)) {
    // A step is as long as the minimum silence, so none fits inside it. Only its first and last loud samples matter.
    const step = gapFrames * channelCount;
    for (
      let at = firstLoud(samples, 0, threshold);
      at < samples.length;
      at = firstLoud(samples, at + step, threshold)
    ) {
      const start = startFrame + Math.floor(at / channelCount);
      const end =
        startFrame + Math.floor(lastLoud(samples, Math.min(samples.length, at + step), threshold) / channelCount) + 1;
      const previous = sounds.at(-1);
      if (previous && start - previous.end < gapFrames) sounds[sounds.length - 1] = { start: previous.start, end };
      else sounds.push({ start, end });
    }
    if (sounds.length > MAX_SOUNDS) {
      const limit = MAX_SOUNDS.toLocaleString('en-US');
      throw new RiffleError(
        'too-many-sounds',
        `These settings find over ${limit} separate sounds. Ask for longer silences.`,
      );
    }
  }
  return sounds;
}

/**
 * The padded range from the first sound to the last, however short the silence outside it. Only that outer silence is
 * read. Null if all of the audio is silent.
 */
export function soundBounds(audio: AudioReader, options: SilenceOptions, task: Task): FrameRange | null {
  const threshold = dbToAmplitude(options.thresholdDb);
  const start = firstLoudFrame(audio, threshold, stage(task, 0, 0.5));
  if (start === null) return null;
  const end = lastLoudFrame(audio, start, threshold, stage(task, 0.5, 1)) + 1;
  const padding = Math.round(options.paddingSeconds * audio.sampleRate);
  return { start: Math.max(0, start - padding), end: Math.min(audio.frameCount, end + padding) };
}

function firstLoudFrame(audio: AudioReader, threshold: number, task: Task): number | null {
  for (const { startFrame, samples } of blocksOf(audio, { start: 0, end: audio.frameCount }, task)) {
    const at = firstLoud(samples, 0, threshold);
    if (at < samples.length) return startFrame + Math.floor(at / audio.channelCount);
  }
  return null;
}

function lastLoudFrame(audio: AudioReader, firstFrame: number, threshold: number, task: Task): number {
  const { channelCount, frameCount } = audio;
  const blockFrames = blockFramesFor(channelCount);
  const samples = new Float64Array(blockFrames * channelCount);
  for (let end = frameCount; end > firstFrame; end -= blockFrames) {
    task.progress((frameCount - end) / (frameCount - firstFrame));
    const start = Math.max(firstFrame, end - blockFrames);
    audio.read(start, end - start, samples);
    const at = lastLoud(samples, (end - start) * channelCount, threshold);
    if (at >= 0) return start + Math.floor(at / channelCount);
  }
  return firstFrame;
}

function firstLoud(samples: Float64Array, from: number, threshold: number): number {
  let at = from;
  while (at < samples.length && Math.abs(samples[at]) <= threshold) at++;
  return at;
}

function lastLoud(samples: Float64Array, before: number, threshold: number): number {
  let at = before - 1;
  while (at >= 0 && Math.abs(samples[at]) <= threshold) at--;
  return at;
}
