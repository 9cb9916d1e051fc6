// The independent programs that tests take their expected values from. Playwright uses this too, so it has no Vitest.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Runs a program to its end, and throws with what it said if it fails. */
export function run(command: string, args: readonly string[], input?: Uint8Array): { stdout: Buffer; stderr: string } {
  const { error, status, stdout, stderr } = spawnSync(command, args, { input, maxBuffer: 2 ** 30 });
  if (error) throw error;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${stderr}`);
  return { stdout, stderr: stderr.toString() };
}

export function ffmpeg(...args: string[]): Buffer {
  return run('ffmpeg', ['-v', 'error', '-nostdin', '-y', ...args]).stdout;
}

/** Without dither, and with repeatable noise. */
export function sox(...args: string[]): Buffer {
  return run('sox', ['-D', '-R', ...args]).stdout;
}

function doubles(bytes: Uint8Array): Float64Array {
  return new Float64Array(new Uint8Array(bytes).buffer);
}

/** Interleaved, with full scale at ±1, like the two below. */
export function decodeWithFfmpeg(path: string): Float64Array {
  return doubles(ffmpeg('-i', path, '-map', '0:a:0', '-f', 'f64le', '-'));
}

/** SoX works in 32-bit integers, so it rounds and clips float audio. */
export function decodeWithSox(path: string): Float64Array {
  return doubles(sox(path, '-t', 'f64', '-L', '-'));
}

/** Exact for integer audio. sndfile-convert may scale float audio to its peak, and refuses it when silent. */
export function decodeWithSndfile(path: string): Float64Array {
  const folder = mkdtempSync(join(tmpdir(), 'riffle-sndfile-'));
  try {
    const raw = join(folder, 'decoded.raw');
    run('sndfile-convert', ['-endian=little', '-pcm32', path, raw]);
    return Float64Array.from(new Int32Array(new Uint8Array(readFileSync(raw)).buffer), (value) => value / 2 ** 31);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** What ffprobe makes of a file. Tag names are in lower case, and `frameCount` is exact only for WAV and FLAC. */
export function probe(path: string) {
  const args = ['-v', 'error', '-of', 'json', '-select_streams', 'a:0', '-show_streams', '-show_format'];
  const { streams, format, chapters } = JSON.parse(run('ffprobe', [...args, '-show_chapters', path]).stdout.toString());
  const [stream] = streams;
  const tags = Object.entries<string>({ ...format.tags, ...stream.tags });
  return {
    codec: stream.codec_name as string,
    sampleRate: Number(stream.sample_rate),
    channelCount: stream.channels as number,
    channelLayout: stream.channel_layout as string | undefined,
    frameCount: stream.duration_ts as number,
    tags: Object.fromEntries(tags.map(([key, value]) => [key.toLowerCase(), value])),
    chapters: (chapters as { start: number; tags?: { title?: string } }[]).map((chapter) => ({
      start: chapter.start,
      title: chapter.tags?.title ?? '',
    })),
  };
}

/** What an ffmpeg filter makes of mono samples. Any delay of the filter is still in the result. */
export function filterWithFfmpeg(samples: Float64Array, sampleRate: number, filter: string) {
  const args = ['-v', 'error', '-f', 'f64le', '-ar', `${sampleRate}`, '-i', '-', '-af', filter, '-f', 'f64le', '-'];
  return new Float64Array(new Uint8Array(run('ffmpeg', args, new Uint8Array(samples.slice().buffer)).stdout).buffer);
}

/** Writes 16-bit stereo from SoX's `synth`, which takes `effects` as they would be typed. The same call gives the same file. */
export function synth(path: string, effects: string, sampleRate = 48_000) {
  sox('-R', '-D', '-n', '-r', String(sampleRate), '-b', '16', '-c', '2', path, 'synth', ...effects.split(' '));
  return path;
}
