import type { InputFormat } from '../../src-main/api/recording-port';
import type { BlockSender } from './block-sender';
import { GapDetector, type Gap } from './gap-detector';
import { PaddingFilter } from './padding-filter';

/** Web Audio may hold this much between the device and the worklet without having lost any. */
const WORKLET_QUEUE_SECONDS = 0.1;

/** A way for a track's audio to reach the sender. Both run in the capture worker, beside the device's own stream. */
export interface Tap {
  /** Takes each interleaved chunk of the device's own stream. */
  hear(deviceSamples: Float32Array): void;
  /** Hands the sender whatever is still held. */
  flush(): void;
}

/** Records the device's own stream, so no second clock is involved. */
export function directTap(sender: BlockSender): Tap {
  return { hear: (samples) => sender.add(samples), flush: () => undefined };
}

/** Records what the worklet posts to `port`, and uses the device's own stream only to check it. */
export function workletTap(
  sender: BlockSender,
  format: InputFormat,
  port: MessagePort,
  onGap: (gap: Gap) => void,
): Tap {
  const overflows = new GapDetector(format.sampleRate, WORKLET_QUEUE_SECONDS, onGap);
  let deviceFrames = 0;
  const filter = new PaddingFilter(format, (samples) => {
    if (samples.length > 0) overflows.observe(sender.frameCount, deviceFrames);
    sender.add(samples);
  });
  port.onmessage = ({ data }: MessageEvent<Float32Array>) => filter.add(data);
  return {
    hear(samples) {
      deviceFrames += samples.length / format.channelCount;
      filter.witness(samples);
    },
    flush: () => filter.flush(),
  };
}
