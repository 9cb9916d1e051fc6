import type { AudioReader } from '../core/audio';

/**
 * Passes from `outgoing` to `incoming`, which have one shape. The two gains add up to 1, so the join is never louder
 * than either side, and the same sound on both comes through unchanged.
 */
export function crossfade(outgoing: AudioReader, incoming: AudioReader): AudioReader {
  const { sampleRate, channelCount, frameCount } = outgoing;
  return {
    sampleRate,
    channelCount,
    frameCount,
    read(startFrame, count, target) {
      const arriving = new Float64Array(count * channelCount);
      incoming.read(startFrame, count, arriving);
      outgoing.read(startFrame, count, target);
      for (let at = 0, frame = startFrame; at < arriving.length; frame++) {
        const mix = (1 - Math.cos((Math.PI * (frame + 0.5)) / frameCount)) / 2;
        for (const end = at + channelCount; at < end; at++) target[at] += mix * (arriving[at] - target[at]);
      }
    },
  };
}
