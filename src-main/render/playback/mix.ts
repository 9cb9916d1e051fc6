import type { AudioReader } from '../../core/audio';
import { planRemix, remix } from '../../effects/remix';

/** All of some audio, mixed to interleaved stereo for the speakers. */
export function mixForPlayback(audio: AudioReader, channelMask: number): Float32Array {
  const stereo = remix(audio, planRemix({ channelCount: audio.channelCount, channelMask }, 'listening'));
  const samples = new Float32Array(2 * audio.frameCount);
  if (audio.frameCount > 0) stereo.read(0, audio.frameCount, samples);
  return samples;
}
