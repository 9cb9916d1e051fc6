import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ffmpeg, run, sox } from '../support/tools';

/** In seconds. */
export const LENGTHS = { '1m': 60, '1h': 3600, '10h': 36_000 };
export type Length = keyof typeof LENGTHS;
export const RATE = 48_000;
export const FRAME_BYTES = 6;

const SWELL = ['-af', 'volume=0.7+0.3*sin(t/97):eval=frame', '-c:a', 'pcm_s24le'];
const WORDS = 'The ferry leaves at seven, if the fog has lifted. Bring the long cable, and two spare batteries. Ready?';

/** A voice over plucked chords and room noise, with nothing above 19 kHz, where resamplers are free to differ. */
function writeMinute(folder: string, path: string) {
  const [voice, speech, chords, noise] = ['voice', 'speech', 'chords', 'noise'].map((name) =>
    join(folder, `${name}.wav`),
  );
  const format = ['-r', `${RATE}`, '-c', '2', '-b', '24'];
  run('espeak-ng', ['-w', voice, WORDS]);
  sox(voice, ...format, speech, ...'vol 0.7 pad 0 1.3 repeat 12'.split(' '));
  sox('-n', ...format, chords, ...'synth 1.7 pluck A2 pluck E3 repeat 36'.split(' '));
  sox('-n', ...format, noise, ...'synth 60 pinknoise pinknoise'.split(' '));
  sox(
    '-m',
    '-v',
    '0.9',
    speech,
    '-v',
    '0.2',
    chords,
    '-v',
    '0.01',
    noise,
    path,
    ...'trim 0 60 sinc -18k fade h 0.05 60 0.05'.split(' '),
  );
}

/** The files to work on, as 24-bit stereo. Each is made from the next shorter one when it is first asked for. */
export class Material {
  constructor(private readonly folder: string) {}

  file(length: Length): string {
    const path = join(this.folder, `bench-${length}.wav`);
    if (existsSync(path)) return path;
    if (length === '1m') writeMinute(this.folder, path);
    if (length === '1h') this.minutes(60, basename(path));
    if (length === '10h') ffmpeg('-stream_loop', '9', '-i', this.file('1h'), '-c', 'copy', '-rf64', 'always', path);
    run('sync', [path]);
    return path;
  }

  /** The minute, repeated to any length, with the same slow swell as the hour. */
  minutes(count: number, name: string, options: string[] = []): string {
    const path = join(this.folder, name);
    ffmpeg('-stream_loop', `${count - 1}`, '-i', this.file('1m'), ...SWELL, ...options, path);
    run('sync', [path]);
    return path;
  }

  /** An MP3 repeats the packets of one minute, since encoding hours of it would take longer than all else. */
  compressed(length: Length, format: 'flac' | 'mp3'): string {
    const path = join(this.folder, `compressed-${length}.${format}`);
    if (format === 'flac') ffmpeg('-i', this.file(length), path);
    else {
      const minute = join(this.folder, 'minute.mp3');
      ffmpeg('-i', this.file('1m'), '-b:a', '192k', minute);
      ffmpeg('-stream_loop', `${LENGTHS[length] / 60 - 1}`, '-i', minute, '-c', 'copy', path);
    }
    run('sync', [path]);
    return path;
  }
}

/** Reads a file into the system's cache. */
export function warm(path: string) {
  run('dd', [`if=${path}`, 'of=/dev/null', 'bs=1M']);
}
