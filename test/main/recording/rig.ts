import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { RECORDING_DEFAULTS } from '../../../src-main/api/recording-settings';
import { createDisk, type Disk, type DiskFile } from '../../../src-main/recording/disk/disk-io';
import { Recorder } from '../../../src-main/recording/recorder';
import { counterPcm } from '../../support/counter';
import { temporaryFolder } from '../../support/temporary';

export const RATE = 48000;
const BLOCK_FRAMES = 1920;
export const realDisk = createDisk();

export const systemError = (code: string) => Object.assign(new Error(code), { code });

/** The real disk, with some operations on WAV files replaced. */
export function diskWith(replace: (file: DiskFile) => Partial<DiskFile>): Disk {
  return {
    ...realDisk,
    async create(path) {
      const file = await realDisk.create(path);
      return path.endsWith('.wav') ? { ...file, ...replace(file) } : file;
    },
  };
}

/** Something to wait on, until the test lets go. */
export function hold() {
  let release: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  return { released, release };
}

/** The counter as Chromium delivers a 16-bit device. */
export function capturedCounter(firstFrame: number, frameCount: number) {
  const pcm = new Int16Array(counterPcm(firstFrame, frameCount).buffer);
  return new Float32Array(pcm).map((sample) => sample / (sample > 0 ? 32767 : 32768));
}

/** The first and last count of each unbroken run, the last one half-open. */
export function spansOf(found: Int32Array) {
  const spans = [];
  for (const count of found) {
    if (spans.at(-1)?.[1] === count) spans.at(-1)[1]++;
    else spans.push([count, count + 1]);
  }
  return spans;
}

/** The frames that the header promises, which is all that a strict player reads. */
export function promisedFrames(path: string, frameBytes = 4) {
  const bytes = readFileSync(path);
  return bytes.readUInt32LE(bytes.indexOf('data') + 4) / frameBytes;
}

/** A recorder on real files, with a capture port that the test speaks through. */
export function createRig({
  settings = {},
  disk = realDisk,
  secondDisk = realDisk,
  format = {},
  host = {},
  home = temporaryFolder(),
} = {}) {
  const folder = join(home, 'Riffle');
  const seen = {
    notices: [],
    errors: [],
    opened: [],
    inserted: [],
    busy: [],
    markers: [],
    columns: [],
    take: null,
    status: null,
    oneSided: null,
  };
  const recorder = new Recorder(
    {
      dataFolder: join(home, 'data'),
      recordingsFolder: () => folder,
      settings: () => ({ ...RECORDING_DEFAULTS, ...settings }),
      emit(name, payload) {
        if (name === 'take') seen.take = payload;
        if (name === 'inputStatus') seen.status = payload;
        if (name === 'takeMarker') seen.markers[payload.index] = payload.marker;
        if (name === 'oneSidedTake') seen.oneSided = payload;
        if (name === 'takeProgress') seen.columns.push(payload.columns);
      },
      notify: (notice) => seen.notices.push(notice),
      logError: (error) => seen.errors.push(error),
      openTake: async (path) => seen.opened.push(path),
      insertRecording: async (...request) => seen.inserted.push(request),
      ...host,
    },
    disk,
    (busy) => seen.busy.push(busy),
    secondDisk,
  );
  const port = recorder.connect(({ type }) => {
    if (type === 'flush') queueMicrotask(() => rig.onFlush());
  });
  const { channelCount } = { channelCount: 2, ...format };
  port.receive({ type: 'open', sampleRate: RATE, channelCount, sixteenBit: true, ...format });
  onTestFinished(async () => {
    port.close();
    // A take that is still running is being finished now, in a folder that is about to be removed.
    await recorder.stop('crash');
    recorder.dispose();
  });

  const rig = {
    recorder,
    port,
    seen,
    home,
    folder,
    frame: 0,
    /** When frame 0 was captured. Unless a test sets it, the blocks do not say. */
    originMs: undefined,
    onFlush: () => port.receive({ type: 'flushed' }),
    send(samples: Float32Array) {
      for (let offset = 0; offset < samples.length; offset += BLOCK_FRAMES * channelCount) {
        const block = samples.slice(offset, offset + BLOCK_FRAMES * channelCount);
        const endFrame = rig.frame + block.length / channelCount;
        const endMs = rig.originMs && rig.originMs + (endFrame * 1000) / RATE;
        port.receive({ type: 'block', startFrame: rig.frame, samples: block, endMs });
        rig.frame = endFrame;
      }
    },
    count: (seconds: number) => rig.send(capturedCounter(rig.frame, Math.round(seconds * RATE))),
    takes: () => readdirSync(folder).map((name) => join(folder, name)),
    journals: () => readdirSync(join(home, 'data', 'unfinished-takes')),
    /** Stops, and gives the take that was opened. */
    async stop() {
      await recorder.stop('user');
      return seen.opened.at(-1);
    },
  };
  return rig;
}
