import { expect, type Page } from '@playwright/test';
import { decodeCounter, trimSilence } from './counter';

/** All that Riffle's player hands to Web Audio. A virtual speaker drops out on a busy machine, and this cannot. */
export interface OutputTap {
  /** The count of each frame so far, without the silence before and after. It fails at a sample that is not 16-bit. */
  played(): Promise<Int32Array>;
  /** Resolves once a further quarter of a second has reached the tap, and all of it was silent. */
  fallenSilent(): Promise<void>;
}

/** A quarter of a second of 16-bit stereo at 48 kHz. */
const SILENCE_BYTES = 48_000;

/** Runs in the page, on the list of all its worklet nodes. Returns false while the player's is not among them. */
function attach(this: AudioWorkletNode[]): boolean {
  const player = this.find(({ numberOfInputs, context }) => numberOfInputs === 0 && context.state === 'running');
  if (!player) return false;
  // The thread that renders the graph feeds this node, so it has no clock of its own to fall behind.
  const sink = new MediaStreamAudioDestinationNode(player.context as AudioContext);
  player.connect(sink);
  const chunks: Float32Array[] = [];
  const write = (chunk: AudioData): void => {
    const samples = new Float32Array(chunk.numberOfFrames * 2);
    chunk.copyTo(samples, { planeIndex: 0, format: 'f32' });
    chunks.push(samples);
    chunk.close();
  };
  const processor = new MediaStreamTrackProcessor({ track: sink.stream.getAudioTracks()[0], maxBufferSize: 60_000 });
  void processor.readable.pipeTo(new WritableStream({ write }));
  window.outputTap = { sink, processor, chunks };
  return true;
}

/** Runs in the page. Hands over the chunks that have come since the last time, as 16-bit PCM. */
function takeChunks(): string[] {
  return window.outputTap.chunks.splice(0).map((samples: Float32Array) => {
    const pcm = Int16Array.from(samples, (sample) => sample * 32768);
    if (samples.some((sample, index) => sample !== pcm[index] / 32768)) throw new Error('Playback altered a sample.');
    return btoa(String.fromCharCode(...new Uint8Array(pcm.buffer)));
  });
}

/** Joins the page's audio graph through the inspector. A file must be open, so that the output is awake. */
export async function tapOutput(page: Page): Promise<OutputTap> {
  const inspector = await page.context().newCDPSession(page);
  const { result: prototype } = await inspector.send('Runtime.evaluate', { expression: 'AudioWorkletNode.prototype' });
  const isAttached = async (): Promise<boolean> => {
    const { objects } = await inspector.send('Runtime.queryObjects', { prototypeObjectId: prototype.objectId });
    const call = { objectId: objects.objectId, functionDeclaration: String(attach) };
    return (await inspector.send('Runtime.callFunctionOn', call)).result.value;
  };
  await expect.poll(isAttached, "the player's node").toBe(true);

  let pcm = Buffer.alloc(0);
  const collect = async (): Promise<Buffer> => {
    const chunks = await page.evaluate(takeChunks);
    return (pcm = Buffer.concat([pcm, ...chunks.map((chunk) => Buffer.from(chunk, 'base64'))]));
  };
  await expect.poll(async () => (await collect()).length).toBeGreaterThan(0);
  return {
    played: async () => trimSilence(decodeCounter(await collect())),
    async fallenSilent() {
      const leastBytes = (await collect()).length + SILENCE_BYTES;
      const isSilent = async (): Promise<boolean> =>
        (await collect()).length >= leastBytes && pcm.subarray(-SILENCE_BYTES).every((byte) => byte === 0);
      await expect.poll(isSilent, { intervals: [100] }).toBe(true);
    },
  };
}
