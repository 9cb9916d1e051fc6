import { execFileSync } from 'node:child_process';

/**
 * The counter is 16-bit stereo. The left channel counts frames and wraps, so it visits every sample value. The right
 * counts the wraps from 1, so each frame names its own position and none is silent.
 */
const WRAP = 65536;

/** What `decodeCounter` gives for a frame of digital silence. */
export const SILENT = -WRAP;

/** Raw interleaved little-endian PCM for the frames from `firstFrame` on. */
export function counterPcm(firstFrame: number, frameCount: number): Buffer {
  const samples = new Int16Array(frameCount * 2);
  for (let index = 0; index < frameCount; index++) {
    samples[index * 2] = (firstFrame + index) % WRAP;
    samples[index * 2 + 1] = Math.floor((firstFrame + index) / WRAP) + 1;
  }
  return Buffer.from(samples.buffer);
}

/** Writes a WAV whose frame `n` has the count `n`. SoX makes the header, so it owes nothing to the code under test. */
export function writeCounterFile(path: string, frameCount: number, sampleRate = 48000): string {
  const raw = ['-t', 'raw', '-e', 'signed', '-b', '16', '-c', '2', '-r', String(sampleRate)];
  execFileSync('sox', [...raw, '-', '-t', 'wav', path], { input: counterPcm(0, frameCount) });
  return path;
}

/** The count of each frame of raw 16-bit stereo PCM. */
export function decodeCounter(pcm: Buffer): Int32Array {
  const counts = new Int32Array(Math.floor(pcm.length / 4));
  for (let index = 0; index < counts.length; index++) {
    counts[index] = pcm.readUInt16LE(index * 4) + (pcm.readInt16LE(index * 4 + 2) - 1) * WRAP;
  }
  return counts;
}

/** The count of each frame of a stereo file, as an independent program decodes it. */
export function readCounter(path: string, decoder: 'ffmpeg' | 'sox' = 'ffmpeg'): Int32Array {
  const args =
    decoder === 'ffmpeg'
      ? ['-v', 'error', '-i', path, '-f', 's16le', '-']
      : ['-V1', '-D', path, '-t', 'raw', '-e', 'signed', '-b', '16', '-'];
  return decodeCounter(execFileSync(decoder, args, { maxBuffer: 2 ** 31 }));
}

/** Drops the silence before and after the count, as a recording of the speaker has. */
export function trimSilence(counts: Int32Array): Int32Array {
  let start = 0;
  let end = counts.length;
  while (start < end && counts[start] === SILENT) start++;
  while (end > start && counts[end - 1] === SILENT) end--;
  return counts.subarray(start, end);
}

export interface CounterBreak {
  readonly frame: number;
  readonly expected: number;
  readonly found: number;
}

/** Each place where a frame does not follow from the one before, up to `limit`. A run of silence breaks at its ends. */
export function findBreaks(counts: Int32Array, limit = 20): CounterBreak[] {
  const breaks: CounterBreak[] = [];
  for (let frame = 1; frame < counts.length && breaks.length < limit; frame++) {
    const previous = counts[frame - 1];
    const found = counts[frame];
    const stillSilent = previous === SILENT && found === SILENT && frame > 1;
    if (found !== previous + 1 && !stillSilent) breaks.push({ frame, expected: previous + 1, found });
  }
  return breaks;
}
