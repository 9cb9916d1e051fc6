import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { streamOf } from '../../../src-main/core/audio';
import { unwatched } from '../../../src-main/core/task';
import { exportAudio } from '../../../src-main/formats/export';
import { importAudio } from '../../../src-main/formats/import';
import { memoryReader } from '../../support/memory-reader';
import { temporaryFile, temporaryFolder } from '../../support/temporary';
import { decodeWithSox, ffmpeg } from '../../support/tools';

/** A different rising tone on each channel, so that a swap or a shift shows. Rounded to `bits` when that is given. */
export function sweeps(frameCount, channelCount, sampleRate, bits?) {
  return Float64Array.from({ length: frameCount * channelCount }, (_, index) => {
    const seconds = Math.floor(index / channelCount) / sampleRate;
    const value = 0.5 * Math.sin(2 * Math.PI * seconds * (60 + 45 * (index % channelCount) + 40 * seconds));
    return bits ? Math.round(value * 2 ** (bits - 1)) / 2 ** (bits - 1) || 0 : value;
  });
}

/** The RMS of the difference, in dBFS. */
export function errorDb(actual, expected) {
  const sum = expected.reduce((total, value, index) => total + (value - actual[index]) ** 2, 0);
  return 10 * Math.log10(sum / expected.length);
}

/** Sweeps that ffmpeg has encoded. The name picks the container. */
export function encodedByFfmpeg(name, args = [], { frameCount = 50_001, channelCount = 2, sampleRate = 48_000 } = {}) {
  const samples = sweeps(frameCount, channelCount, sampleRate, 24);
  const raw = temporaryFile(new Uint8Array(samples.buffer), 'sweeps.raw');
  const path = join(temporaryFolder(), name);
  ffmpeg('-f', 'f64le', '-ar', `${sampleRate}`, '-ac', `${channelCount}`, '-i', raw, ...args, path);
  return { path, samples };
}

export async function imported(path, task = unwatched, options = {}) {
  const wav = join(temporaryFolder(), 'imported.wav');
  const result = await importAudio(path, wav, task, options);
  return { ...result, wav, samples: decodeWithSox(wav) };
}

export async function exported(
  format,
  samples,
  { channelCount = 2, sampleRate = 48_000, task = unwatched, ...settings } = {},
) {
  const path = join(temporaryFolder(), `exported.${format}`);
  const fd = openSync(path, 'w');
  const details = { tags: {}, cover: null, chapters: [], inputSampleRate: sampleRate, channelMask: 0 };
  const request = { format, bitrateKbps: 192, flacBits: 24, dither: true, ...details, ...settings };
  try {
    return {
      path,
      ...(await exportAudio(streamOf(memoryReader(samples, channelCount, sampleRate)), fd, request, task)),
    };
  } finally {
    closeSync(fd);
  }
}
