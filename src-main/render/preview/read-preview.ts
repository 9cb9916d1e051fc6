// The worker's side of a preview: the next moment of the document, as the effects would leave it.
import { dbToAmplitude } from '../../analysis/decibels';
import type { ListeningMode, MeterReading, PreviewBlock } from '../../api/calls/effect-calls';
import type { PlaybackOptions } from '../../api/calls/playback-calls';
import { concatenate, type AudioReader } from '../../core/audio';
import { multiply } from '../../kernels/multiply';
import { readPlayback } from '../playback/read-playback';
import { changedInBlocks } from '../run-effect';
import { readSnapshot, type Snapshot } from '../snapshot';
import { LiveChain } from './live-chain';
import type { LivePlan } from './plan-preview';

const READINGS_PER_SECOND = 30;

export interface PreviewRead {
  /** The whole document. */
  readonly audio: Snapshot;
  /** Changes whenever the audio or the plan's range does. */
  readonly subject: string;
  readonly plan: LivePlan;
  readonly start: number;
  readonly frameCount: number;
  readonly options: PlaybackOptions;
  readonly mode: ListeningMode;
  readonly gainDb: number;
  readonly meteredStep: number | null;
}

/** The chain that this thread last played. Its effects keep their state from one read to the next. */
let playing: { readonly subject: string; readonly chain: LiveChain } | undefined;

function selectionAsHeard({ dry, wet }: LiveChain, { mode, gainDb }: PreviewRead): AudioReader {
  return changedInBlocks(mode === 'effect' ? wet : dry, (samples, startFrame) => {
    if (mode === 'removed' && wet.frameCount === dry.frameCount) {
      const kept = new Float32Array(samples.length);
      wet.read(startFrame, samples.length / wet.channelCount, kept);
      for (let at = 0; at < samples.length; at++) samples[at] -= kept[at];
    }
    if (gainDb !== 0) multiply(samples, dbToAmplitude(gainDb));
  });
}

function readingsOf(chain: LiveChain, read: PreviewRead): (MeterReading | null)[] {
  const { plan, start, frameCount, meteredStep, mode, options } = read;
  if (meteredStep === null || mode === 'bypass') return [];
  const count = Math.ceil((frameCount / chain.dry.sampleRate) * READINGS_PER_SECOND);
  const edge = (index: number): number =>
    Math.max(
      0,
      Math.min(
        chain.wet.frameCount,
        Math.round((start + (index * frameCount) / count) * options.speed) - plan.range.start,
      ),
    );
  return Array.from({ length: count }, (_, index) =>
    chain.meter(meteredStep, edge(index), edge(index + 1) - edge(index)),
  );
}

export function readPreview(read: PreviewRead): Promise<PreviewBlock> {
  const { audio, subject, plan } = read;
  return readSnapshot(audio, async (source) => {
    const chain = playing?.subject === subject ? playing.chain : new LiveChain(source, plan.range);
    // A read that fails may leave an effect halfway through a block, so the chain is kept only after success.
    playing = undefined;
    chain.source = source;
    await chain.follow(plan);
    const whole = concatenate([chain.surroundings.before, selectionAsHeard(chain, read), chain.surroundings.after]);
    const samples = await readPlayback(whole, 0, { ...read, channelMask: plan.channelMask });
    playing = { subject, chain };
    return { samples, readings: readingsOf(chain, read) };
  });
}
