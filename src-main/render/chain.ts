import type { EffectSettings } from '../api/effect-description';
import { sliceReader, type AudioReader, type AudioStream } from '../core/audio';
import { stage, unwatched, type Task } from '../core/task';
import { crossfade } from '../effects/crossfade';
import type { EffectOutput } from '../effects/effect';
import { remix, type Remix } from '../effects/remix';
import { resample } from '../effects/resample';
import { runEffect } from '../effects/settings';
import { findEffect } from '../effects/table';

export interface EffectRequest {
  readonly effectId: string;
  readonly settings: EffectSettings;
  /** All, unless given. */
  readonly channels?: readonly number[] | null;
}

/** What is done to audio on its way into a file, in this order. It is plain data, so a worker can do it. */
export interface Steps {
  /** Fades from the first half of the audio to the second, which leaves half the length. */
  readonly crossfade?: boolean;
  readonly remix?: Remix;
  readonly sampleRate?: number;
  /** A filter's output can be read only once, so no effect that measures may follow one. */
  readonly effects?: readonly EffectRequest[];
}

export function startEffect(audio: AudioReader, request: EffectRequest, channelMask: number, task: Task): EffectOutput {
  const channels = request.channels ?? Array.from({ length: audio.channelCount }, (_, channel) => channel);
  return runEffect(findEffect(request.effectId), { audio, channels, channelMask, settings: request.settings, task });
}

/** A reader that may be read only once through, in order. */
export function inOrder(stream: AudioStream): AudioReader {
  const { sampleRate, channelCount, frameCount } = stream;
  let position = 0;
  return {
    sampleRate,
    channelCount,
    frameCount,
    read(startFrame, count, target) {
      if (startFrame !== position) throw new RangeError('The output of an effect can only be read in order');
      position += stream.next(target.subarray(0, count * channelCount));
    },
  };
}

/** Whether threads can each take a part. A filter runs in order, and each thread would repeat a measurement. */
export function canSplit({ effects = [] }: Steps, audio: AudioReader): boolean {
  return effects.every((effect) => {
    const output = findEffect(effect.effectId).measures ? null : startEffect(audio, effect, 0, unwatched);
    return output?.kind === 'audio' && output.reader !== undefined;
  });
}

function crossfadeHalves(audio: AudioReader): AudioReader {
  const half = audio.frameCount / 2;
  return crossfade(sliceReader(audio, { start: 0, end: half }), sliceReader(audio, { start: half, end: 2 * half }));
}

/** `task` comes back as what is left of the progress after any measuring pass. */
export function applySteps(
  source: AudioReader,
  { crossfade: fades, remix: plan, sampleRate = source.sampleRate, effects = [] }: Steps,
  channelMask: number,
  task: Task,
): { audio: AudioReader; notes: string[]; task: Task } {
  const joined = fades ? crossfadeHalves(source) : source;
  let audio = resample(plan ? remix(joined, plan) : joined, sampleRate);
  const measuring = effects.some(({ effectId }) => findEffect(effectId).measures) ? 0.5 : 0;
  const notes: string[] = [];
  for (const effect of effects) {
    const output = startEffect(audio, effect, channelMask, stage(task, 0, measuring));
    if (output.kind === 'cuts') throw new TypeError(`${effect.effectId} changes the length, so it cannot be streamed`);
    if (output.note) notes.push(output.note);
    audio = output.reader ?? inOrder(output.stream);
  }
  return { audio, notes, task: stage(task, measuring, 1) };
}
