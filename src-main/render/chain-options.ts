// How a named chain becomes the options of a write. Its output is only a suggestion, so none of it may cause a failure.
import type { ExportFormat } from '../api/document-views';
import type { ChainOutput, ChainStep } from '../api/effect-chain';
import type { AudioShape } from '../core/audio';
import { errorCode } from '../core/error';
import { exportNeeds } from '../formats/export-needs';
import type { EffectRequest } from './chain';
import type { OutputOptions } from './write/plan-output';

type Layout = Omit<AudioShape, 'frameCount'>;
type Conversion = Pick<OutputOptions, 'sampleRate' | 'channels'>;

export function requestsOf(steps: readonly ChainStep[], channels?: EffectRequest['channels']): EffectRequest[] {
  return steps.map(({ id, settings }) => ({ effectId: id, settings, channels }));
}

/** The suggested rate, channels and bit rate, as far as `format` can take them. */
export function suggestedOptions(
  { sampleRate, channels, bitrateKbps }: ChainOutput,
  format: ExportFormat,
): Pick<OutputOptions, 'sampleRate' | 'channels' | 'bitrateKbps'> {
  return {
    sampleRate: sampleRate && layoutIn(format, { sampleRate, channelCount: 1 })?.sampleRate,
    channels,
    bitrateKbps: format === 'mp3' || format === 'opus' ? bitrateKbps : undefined,
  };
}

export function layoutAfterOptions(audio: Layout, { sampleRate = audio.sampleRate, channels }: Conversion): Layout {
  const channelCount = typeof channels === 'string' ? { mono: 1, stereo: 2 }[channels] : channels?.length;
  return { sampleRate, channelCount: channelCount ?? audio.channelCount };
}

/** Whether `format` can hold some audio once it is converted. Only FLAC ever cannot. */
export function canHold(format: ExportFormat, audio: Layout, conversion: Conversion): boolean {
  return layoutIn(format, layoutAfterOptions(audio, conversion)) !== null;
}

/** What `format` makes of a layout, or null if it refuses it. */
function layoutIn(format: ExportFormat, layout: Layout): Layout | null {
  try {
    return format === 'wav' ? layout : exportNeeds(format, layout);
  } catch (error) {
    if (errorCode(error) === 'cannot-hold') return null;
    throw error;
  }
}
