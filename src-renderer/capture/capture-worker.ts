// Carries the microphone's audio to the main process. Nothing here waits for the page, so the page may freeze.
import { CaptureSender } from '../../src-main/api/capture/capture-sender';
import { COMPUTER_CHANNEL_COUNT, type CaptureReply, type InputFormat } from '../../src-main/api/capture/port';
import { directTap, WorkletTap, type Tap } from './taps';

export interface CaptureSetup {
  readonly format: InputFormat;
  readonly device: ReadableStream<AudioData>;
  /** Given when the computer's sound is recorded beside the device's. */
  readonly computer?: ReadableStream<AudioData>;
  readonly mainPort: MessagePort;
  /** Given when the worklet is to be recorded. */
  readonly workletPort?: MessagePort;
}

function interleave(chunk: AudioData, channelCount: number): Float32Array {
  const plane = new Float32Array(chunk.numberOfFrames);
  const samples = new Float32Array(plane.length * channelCount);
  for (let channel = 0; channel < channelCount; channel++) {
    chunk.copyTo(plane, { planeIndex: Math.min(channel, chunk.numberOfChannels - 1), format: 'f32-planar' });
    for (let frame = 0; frame < plane.length; frame++) samples[frame * channelCount + channel] = plane[frame];
  }
  return samples;
}

function openTap(format: InputFormat, port: MessagePort | undefined, deliver: (samples: Float32Array) => void): Tap {
  if (!port) return directTap(deliver);
  const tap = new WorkletTap(format, deliver);
  port.onmessage = ({ data }: MessageEvent<Float32Array>) => tap.hearWorklet(data);
  return tap;
}

async function readChunks(
  stream: ReadableStream<AudioData>,
  sampleRate: number,
  use: (chunk: AudioData) => void,
): Promise<void> {
  const reader = stream.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    const chunk = next.value;
    // Audio at another rate would play at the wrong speed, so the device has to be opened again.
    if (chunk.sampleRate !== sampleRate) throw new Error(`Its sample rate changed to ${chunk.sampleRate} Hz.`);
    use(chunk);
    chunk.close();
  }
}

function capture({ format, device, computer, mainPort, workletPort }: CaptureSetup): void {
  const sender = new CaptureSender(format, (message) => mainPort.postMessage(message));
  const tap = openTap(format, workletPort, (samples) => sender.add(samples));

  let connected = false;
  mainPort.onmessage = ({ data }: MessageEvent<CaptureReply>) => {
    if (!connected) self.postMessage('connected');
    connected = true;
    if (data.type === 'flush') tap.flush();
    sender.receive(data);
  };

  readChunks(device, format.sampleRate, (chunk) => {
    sender.noteArrival(chunk.numberOfFrames, chunk.timestamp / 1e6);
    tap.hearDevice(interleave(chunk, format.channelCount));
  }).catch(reportError);
  if (!computer) return;
  readChunks(computer, format.sampleRate, (chunk) =>
    sender.addComputer(interleave(chunk, COMPUTER_CHANNEL_COUNT)),
  ).catch(reportError);
}

self.onmessage = ({ data }: MessageEvent<CaptureSetup>) => capture(data);
