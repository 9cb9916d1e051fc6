// Opens an input through Chromium, which every system has.
import type { InputFormat } from '../../src-main/api/capture/port';
import { COMPUTER_SOUND } from '../../src-main/api/recording-settings';
import { sendCapturePort } from '../state/bridge';
import type { CaptureSetup } from './capture-worker';
import workerUrl from './capture-worker?worker&url';
import type { TapSetup } from './capture-worklet';
import workletUrl from './capture-worklet?worker&url';
import { COMPUTER_SOUND_FAULT } from './devices';
import type { InputStream, WebRoute } from './input-route';

declare class MediaStreamTrackProcessor {
  constructor(init: { track: MediaStreamTrack; maxBufferSize: number });
  readonly readable: ReadableStream<AudioData>;
}

type TrackSettings = MediaTrackSettings & { readonly latency?: number };

/** A minute of the usual 10 ms chunks. By default only ten are queued, and the oldest is dropped. */
const QUEUED_CHUNKS = 6000;

/** Processing would fold the input to mono, and gain control would turn down the system's input volume. */
const UNPROCESSED = {
  echoCancellation: false,
  noiseSuppression: false,
  autoGainControl: false,
  voiceIsolation: false,
};

/** The system's loopback device. Chromium offers it only beside a picture, which is dropped. */
async function openLoopback(): Promise<MediaStream> {
  try {
    const stream = await navigator.mediaDevices.getDisplayMedia({ audio: UNPROCESSED, video: true });
    for (const picture of stream.getVideoTracks()) picture.stop();
    if (stream.getAudioTracks()[0]?.readyState === 'live') return stream;
    throw new Error('it gave no sound');
  } catch (cause) {
    const message = `The system refused to record the computer’s sound (${(cause as Error).message}). Allow it in the privacy settings, or choose another input.`;
    throw Object.assign(new Error(message, { cause }), { name: COMPUTER_SOUND_FAULT });
  }
}

/**
 * Windows sends no loopback audio while nothing plays. Passed through a context, it has silence there instead, and has
 * that context's rate.
 */
function steadied(stream: MediaStream, context: AudioContext): MediaStream {
  const destination = new MediaStreamAudioDestinationNode(context);
  new MediaStreamAudioSourceNode(context, { mediaStream: stream }).connect(destination);
  return destination.stream;
}

/** `onEnded` is called when the device has gone, or can no longer be read. */
export async function openWebStream(route: WebRoute, onEnded: () => void): Promise<InputStream> {
  const cleanups: (() => void)[] = [];
  const close = (): void => cleanups.splice(0).forEach((cleanup) => cleanup());
  const kept = (stream: MediaStream): MediaStream => {
    cleanups.push(() => stream.getTracks().forEach((each) => each.stop()));
    return stream;
  };
  try {
    const isLoopback = route.deviceId === COMPUTER_SOUND;
    const audio = { ...UNPROCESSED, ...(route.deviceId && { deviceId: { exact: route.deviceId } }) };
    const opened = kept(await (isLoopback ? openLoopback() : navigator.mediaDevices.getUserMedia({ audio })));
    const [track] = opened.getAudioTracks();
    const { sampleRate = 48000, channelCount = 2, sampleSize, latency }: TrackSettings = track.getSettings();
    const { withComputer } = route;
    const format = {
      sampleRate,
      channelCount: Math.min(channelCount, 2),
      sixteenBit: sampleSize === 16,
      withComputer,
      latencySeconds: latency,
    };

    // A running context costs processor time, so there is one only once something needs it.
    let opening: Promise<AudioContext> | undefined;
    const context = (): Promise<AudioContext> => {
      if (opening) return opening;
      // The 'playback' hint puts silence into the input, and any other rate would resample it.
      const made = new AudioContext({ sampleRate, latencyHint: 'interactive' });
      cleanups.push(() => void made.close());
      return (opening = useOutput(made, route.outputDeviceId).then(() => made));
    };
    const device = isLoopback ? steadied(opened, await context()) : opened;
    const computer = withComputer ? steadied(kept(await openLoopback()), await context()) : undefined;
    const source = async (): Promise<AudioNode> =>
      new MediaStreamAudioSourceNode(await context(), { mediaStream: device });

    const worker = new Worker(workerUrl, { type: 'module' });
    cleanups.push(() => worker.terminate());
    const tapChannel = route.path === 'worklet' ? new MessageChannel() : undefined;
    if (tapChannel) await (await context()).audioWorklet.addModule(workletUrl);
    await connectWorker(worker, format, { device, computer }, tapChannel?.port2);
    if (tapChannel) connectTap(await source(), format, tapChannel.port1);
    worker.onerror = track.onended = onEnded;

    let monitored: AudioNode | undefined;
    return {
      format,
      async monitor(sides) {
        monitored?.disconnect();
        if (sides) playSides((monitored ??= await source()), sides);
      },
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

function playSides(source: AudioNode, sides: readonly number[][]): void {
  const { context } = source;
  const splitter = source.connect(new ChannelSplitterNode(context, { numberOfOutputs: 2 }));
  const merger = new ChannelMergerNode(context, { numberOfInputs: 2 });
  sides.forEach((channels, side) => {
    const mean = new GainNode(context, { gain: 1 / channels.length });
    for (const channel of channels) splitter.connect(mean, channel);
    mean.connect(merger, 0, side);
  });
  merger.connect(context.destination);
}

function connectTap(source: AudioNode, { channelCount }: InputFormat, port: MessagePort): void {
  const channels = { channelCount, channelCountMode: 'explicit', channelInterpretation: 'discrete' } as const;
  const tap = new AudioWorkletNode(source.context, 'tap', { ...channels, numberOfOutputs: 0 });
  source.connect(tap);
  tap.port.postMessage({ port, channelCount } satisfies TapSetup, [port]);
}

function chunksOf(stream: MediaStream): ReadableStream<AudioData> {
  return new MediaStreamTrackProcessor({ track: stream.getAudioTracks()[0], maxBufferSize: QUEUED_CHUNKS }).readable;
}

/** Resolves once the main process has answered the worker. */
function connectWorker(
  worker: Worker,
  format: InputFormat,
  streams: { device: MediaStream; computer?: MediaStream },
  workletPort: MessagePort | undefined,
): Promise<unknown> {
  const [device, computer] = [chunksOf(streams.device), streams.computer && chunksOf(streams.computer)];
  const { port1: mainPort, port2 } = new MessageChannel();
  sendCapturePort(port2);
  const setup: CaptureSetup = { format, device, computer, mainPort, workletPort };
  worker.postMessage(
    setup,
    [device, computer, mainPort, workletPort].filter((part) => part !== undefined),
  );
  return new Promise((resolve, reject) => {
    worker.onmessage = resolve;
    worker.onerror = ({ message }) => reject(new Error(message ?? 'the capture worker did not load'));
  });
}
