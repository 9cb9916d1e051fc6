import type { AudioOutput } from './audio-output';
import type { Timeline } from './timeline';

/** Each position is heard for this long. The next starts while it fades out, so a steady drag makes an unbroken sound. */
const SNIPPET_SECONDS = 0.12;
const FADE_SECONDS = 0.02;

export interface ScrubPlace {
  readonly output: AudioOutput;
  readonly timeline: Timeline;
  readonly sampleRate: number;
  /** In the document. */
  readonly frame: number;
  readonly gain: number;
}

/** Plays a moment of sound at each place that it is given, or at the latest if they come too fast for that. */
export class Scrubber {
  private wanted: ScrubPlace | null = null;
  private isBusy = false;

  async play(place: ScrubPlace): Promise<void> {
    this.wanted = place;
    if (this.isBusy) return;
    this.isBusy = true;
    try {
      for (let next: ScrubPlace | null = place; next; next = this.wanted) {
        this.wanted = null;
        const due = new Promise((resolve) => setTimeout(resolve, 1000 * (SNIPPET_SECONDS - FADE_SECONDS)));
        await Promise.all([playSnippet(next), due]);
      }
    } finally {
      this.isBusy = false;
    }
  }
}

async function playSnippet({ output, timeline, sampleRate, frame, gain }: ScrubPlace): Promise<void> {
  const wantedFrames = Math.min(2 ** 17, Math.ceil(SNIPPET_SECONDS * sampleRate));
  // The node is ready once the chosen device is.
  const [samples] = await Promise.all([timeline.read(timeline.fromDocument(frame), wantedFrames), output.node]);
  const { context, step } = output;
  const length = samples.length / 2;
  if (length === 0 || context.state === 'closed') return;
  const buffer = new AudioBuffer({ length, numberOfChannels: 2, sampleRate: context.sampleRate });
  for (const side of [0, 1]) {
    const plane = buffer.getChannelData(side);
    for (let at = 0; at < length; at++) {
      const fade = Math.min(1, Math.min(at, length - 1 - at) / (FADE_SECONDS * sampleRate));
      plane[at] = Math.max(-1, Math.min(1, gain * samples[2 * at + side])) * fade;
    }
  }
  const node = new AudioBufferSourceNode(context, { buffer, playbackRate: step });
  node.connect(context.destination);
  node.start();
}
