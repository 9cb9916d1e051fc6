import { closeSync, openSync, truncateSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { generate, samplesOf } from './signals';
import { buildWav, bytes, formatChunk, riff, u32, type WavOptions } from './wav-builder';

export const sine = (hz: number, db: number, seconds: number) => 10 ** (db / 20) * Math.sin(2 * Math.PI * hz * seconds);

/** Writes a WAV whose samples are a function of the time in seconds. It is 16-bit mono at 48 kHz unless told otherwise. */
export function signalFile(
  folder: string,
  seconds: number,
  sampleAt: (seconds: number, channel: number) => number,
  { name = 'signal.wav', ...options }: WavOptions & { name?: string } = {},
) {
  const { channels = 1, sampleRate = 48_000, float, bits = 16 } = options;
  const audio = samplesOf(
    generate(seconds * sampleRate, channels, sampleRate, (frame, channel) => sampleAt(frame / sampleRate, channel)),
  );
  const samples = float ? audio : audio.map((sample) => Math.round(sample * 2 ** (bits - 1)));
  writeFileSync(join(folder, name), buildWav({ ...options, samples }));
  return join(folder, name);
}

/** Writes a long 16-bit mono WAV that takes no room. It is silent but for some sounds, each given with its start in seconds. */
export function sparseFile(folder: string, seconds: number, sampleRate: number, sounds: [number, Float32Array][]) {
  const [path, byteCount] = [join(folder, 'long.wav'), 2 * seconds * sampleRate];
  const header = riff([formatChunk({ sampleRate }), bytes('data', u32(byteCount))], { size: 36 + byteCount });
  writeFileSync(path, header);
  truncateSync(path, header.length + byteCount);
  const file = openSync(path, 'r+');
  for (const [start, samples] of sounds) {
    const pcm = Int16Array.from(samples, (sample) => Math.round(sample * 32768));
    writeSync(file, pcm, 0, pcm.byteLength, header.length + 2 * Math.round(start * sampleRate));
  }
  closeSync(file);
  return path;
}
