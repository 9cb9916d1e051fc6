import { channelSources, type InputFormat } from '../../src-main/api/recording-port';
import type { RecordingSettings } from '../../src-main/api/recording-settings';
import { sendCapturePort } from '../state/bridge';
import type { CaptureSetup } from './capture-worker';
import workerUrl from './capture-worker?worker&url';
import type { ChannelLevel, TapSetup } from './capture-worklet';
import workletUrl from './capture-worklet?worker&url';
import type { CapturePath } from './devices';

declare class MediaStreamTrackProcessor {
  constructor(init: { track: MediaStreamTrack; maxBufferSize: number });
  readonly readable: ReadableStream<AudioData>;
}

/** A minute of the usual 10 ms chunks. By default only ten are queued, and the oldest is dropped. */
const QUEUED_CHUNKS = 6000;

/** Processing would fold the input to mono, and gain control would turn down the system's input volume. */
const UNPROCESSED = {
  echoCancellation: false,
  noiseSuppression: false,
  autoGainControl: false,
  voiceIsolation: false,
};

export interface InputRequest {
  /** Empty for the system's default. */
  readonly deviceId: string;
  readonly outputDeviceId: string;
  readonly path: CapturePath;
  onLevels(levels: ChannelLevel[]): void;
  /** The device has gone, or can no longer be read. */
  onEnded(): void;
}

/** An open microphone, whose audio flows to the main process until it is closed. */
export interface InputStream {
  readonly format: InputFormat;
  meterChannels(choice: RecordingSettings['inputChannels']): void;
  monitor(audible: boolean): void;
  close(): void;
}

export async function openInputStream(request: InputRequest): Promise<InputStream> {
  const device = request.deviceId ? { deviceId: { exact: request.deviceId } } : {};
  const stream = await navigator.mediaDevices.getUserMedia({ audio: { ...UNPROCESSED, ...device } });
  const [track] = stream.getAudioTracks();
  const cleanups: (() => void)[] = [() => track.stop()];
  const close = (): void => cleanups.splice(0).forEach((cleanup) => cleanup());
  try {
    const { sampleRate = 48000, channelCount = 2, sampleSize } = track.getSettings();
    const format = { sampleRate, channelCount: Math.min(channelCount, 2), sixteenBit: sampleSize === 16 };
    // The 'playback' hint puts silence into the input, and any other rate would resample it.
    const context = new AudioContext({ sampleRate, latencyHint: 'interactive' });
    cleanups.push(() => void context.close());
    await useOutput(context, request.outputDeviceId);
    await context.audioWorklet.addModule(workletUrl);
    const source = new MediaStreamAudioSourceNode(context, { mediaStream: stream });

    const worker = new Worker(workerUrl, { type: 'module' });
    cleanups.push(() => worker.terminate());
    const tapChannel = request.path === 'worklet' ? new MessageChannel() : undefined;
    await connectWorker(worker, track, format, tapChannel?.port2);
    if (tapChannel) connectTap(source, format, tapChannel.port1);
    worker.onerror = track.onended = request.onEnded;

    const meter = workletNode(source, 'meter', format, { outputChannelCount: [2] });
    meter.port.onmessage = ({ data }) => request.onLevels(data);
    cleanups.push(() => meter.port.close());
    const volume = new GainNode(context, { gain: 0 });
    meter.connect(volume).connect(context.destination);
    return {
      format,
      meterChannels: (choice) => meter.port.postMessage(channelSources(choice, format.channelCount)),
      monitor: (audible) => (volume.gain.value = audible ? 1 : 0),
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

/** An output that has gone must not stop a recording, so the default one stands in for it. */
async function useOutput(context: AudioContext, deviceId: string): Promise<void> {
  if (deviceId === '') return;
  await (context as AudioContext & { setSinkId(id: string): Promise<void> }).setSinkId(deviceId).catch(() => undefined);
}

function workletNode(
  source: MediaStreamAudioSourceNode,
  name: 'tap' | 'meter',
  { channelCount }: InputFormat,
  options: AudioWorkletNodeOptions,
): AudioWorkletNode {
  const channels = { channelCount, channelCountMode: 'explicit', channelInterpretation: 'discrete' } as const;
  const node = new AudioWorkletNode(source.context, name, { ...channels, ...options });
  source.connect(node);
  return node;
}

function connectTap(source: MediaStreamAudioSourceNode, format: InputFormat, port: MessagePort): void {
  const setup: TapSetup = { port, channelCount: format.channelCount };
  workletNode(source, 'tap', format, { numberOfOutputs: 0 }).port.postMessage(setup, [port]);
}

/** Resolves once the main process has answered the worker. */
function connectWorker(
  worker: Worker,
  track: MediaStreamTrack,
  format: InputFormat,
  workletPort: MessagePort | undefined,
): Promise<unknown> {
  const { readable: device } = new MediaStreamTrackProcessor({ track, maxBufferSize: QUEUED_CHUNKS });
  const { port1: mainPort, port2 } = new MessageChannel();
  sendCapturePort(port2);
  const setup: CaptureSetup = { format, device, mainPort, workletPort };
  worker.postMessage(setup, workletPort ? [device, mainPort, workletPort] : [device, mainPort]);
  return new Promise((resolve, reject) => {
    worker.onmessage = resolve;
    worker.onerror = ({ message }) => reject(new Error(message ?? 'the capture worker did not load'));
  });
}
