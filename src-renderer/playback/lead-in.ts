import { AS_IT_IS } from '../../src-main/api/calls/playback-calls';
import type { AudioOutput } from './audio-output';
import type { PlayableTab } from './playable-tab';
import { documentSource } from './playback-source';

const READ_FRAMES = 262_144;
/** Time for the output to take up a sound, so that it starts exactly when it was told to. */
const START_SECONDS = 0.1;

/** The audio before the selection, at its own speed and with the tab's listening volume. */
export async function readLeadIn(tab: PlayableTab, seconds: number): Promise<AudioBuffer> {
  const { sampleRate, channelCount } = tab.view;
  const end = tab.selection.start;
  const start = Math.max(0, end - Math.round(seconds * sampleRate));
  const buffer = new AudioBuffer({ numberOfChannels: 2, length: Math.max(1, end - start), sampleRate });
  const options = { ...AS_IT_IS, channels: tab.listening.heardChannels(channelCount) };
  const gain = 10 ** (tab.listening.volumeDb / 20);
  for (let frame = start; frame < end; frame += READ_FRAMES) {
    const stereo = await documentSource(tab.id).read(frame, Math.min(READ_FRAMES, end - frame), options);
    for (const side of [0, 1]) {
      const samples = buffer.getChannelData(side).subarray(frame - start);
      for (let at = 0; at < stereo.length / 2; at++) samples[at] = gain * stereo[2 * at + side];
    }
  }
  return buffer;
}

/** Resolves to the time at which the sound's end leaves the speaker, in milliseconds since 1970. Null if it was stopped. */
export async function playLeadIn(output: AudioOutput, buffer: AudioBuffer, stop: AbortSignal): Promise<number | null> {
  const { context } = output;
  output.retain();
  try {
    await Promise.all([output.node, context.resume()]);
    if (stop.aborted) return null;
    const source = new AudioBufferSourceNode(context, { buffer });
    const startSeconds = Math.ceil((context.currentTime + START_SECONDS) * context.sampleRate) / context.sampleRate;
    source.connect(context.destination);
    source.start(startSeconds);
    stop.addEventListener('abort', () => source.stop());
    await new Promise((resolve) => (source.onended = resolve));
    const { contextTime = 0, performanceTime = 0 } = context.getOutputTimestamp();
    const endMs = performanceTime + (startSeconds + buffer.duration - contextTime) * 1000;
    return stop.aborted ? null : Date.now() + endMs - performance.now();
  } finally {
    output.release();
  }
}
