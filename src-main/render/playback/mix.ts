import type { AudioReader } from '../../core/audio';
import { composeRemixes, planRemix, remix, type ChannelLayout, type Remix } from '../../effects/remix';

function planMix(layout: ChannelLayout, heard: readonly number[] | null): Remix {
  if (!heard) return planRemix(layout, 'listening');
  if (heard.length === 0)
    return { matrix: [0, 1].map(() => Array<number>(layout.channelCount).fill(0)), channelMask: 0 };
  const picked = planRemix(layout, heard);
  return composeRemixes(
    picked,
    planRemix({ channelCount: heard.length, channelMask: picked.channelMask }, 'listening'),
  );
}

/**
 * Mixes audio to stereo for the speakers. The `heard` channels are played as a file of only those would be, so one by
 * itself is in both ears, at its own level.
 */
export function mixForPlayback(audio: AudioReader, channelMask: number, heard: readonly number[] | null): AudioReader {
  const { channelCount } = audio;
  // An edit may have removed a channel since the page chose it.
  return remix(
    audio,
    planMix({ channelCount, channelMask }, heard && heard.filter((channel) => channel < channelCount)),
  );
}
