// The audio in the screenshots. All of it is synthesised, and the same call gives the same file.
import { mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { run, sox } from '../support/tools';

const FORMAT = ['-r', '48000', '-b', '24', '-c', '2'];
const words = (text: string): string[] => text.split(' ');

/** Writes each part with `write`, puts them end to end, and adds a steady background at `noiseDb`. */
function assemble<Part>(
  path: string,
  parts: Part[],
  write: (part: Part, file: string) => void,
  noiseDb: number,
): string {
  const folder = mkdtempSync(join(dirname(path), 'parts-'));
  const files = parts.map((part, index) => {
    const file = join(folder, `${index}.wav`);
    write(part, file);
    return file;
  });
  const [joined, noise] = [join(folder, 'joined.wav'), join(folder, 'noise.wav')];
  sox(...files, joined, 'pad', '0.8', '0.8');
  sox(joined, noise, ...words(`synth pinknoise pinknoise gain ${noiseDb}`));
  sox('-m', '-v', '1', joined, '-v', '1', noise, path);
  return path;
}

/** Speaks the lines in a quiet room, with a pause after each. The voices take turns. */
export function spoken(path: string, lines: string[], voices = ['en-gb']): string {
  const write = ([index, line]: [number, string], file: string): void => {
    const voice = voices[index % voices.length];
    const wav = run('espeak-ng', ['-v', voice, '-s', '160', '--stdout', line]).stdout;
    const effects = `gain -6 rate 48000 gain -n ${[-5, -8, -6][index % 3]} pad 0 0.5`;
    run('sox', ['-D', '-R', '-t', 'wav', '-', ...FORMAT, file, ...words(effects)], wav);
  };
  return assemble(path, [...lines.entries()], write, -56);
}

/** Each call is a swept note that repeats. `left` and `right` place the bird, and `pause` comes before it, in seconds. */
const CALLS = [
  { sweepHz: '2200-3400', seconds: 0.22, notes: 9, left: 0.7, right: 0.45, pause: 2 },
  { sweepHz: '5200-3600', seconds: 0.11, notes: 16, left: 0.3, right: 0.55, pause: 1.9 },
  { sweepHz: '720-560', seconds: 0.5, notes: 5, left: 0.6, right: 0.6, pause: 1.3 },
  { sweepHz: '3000-4600', seconds: 0.16, notes: 13, left: 0.75, right: 0.4, pause: 1.7 },
  { sweepHz: '480-420', seconds: 0.62, notes: 4, left: 0.3, right: 0.42, pause: 1.4 },
  { sweepHz: '4200-2600', seconds: 0.27, notes: 8, left: 0.5, right: 0.68, pause: 1.5 },
];

/** Six bird calls on a still morning. */
export function birdsong(path: string): string {
  const write = ({ sweepHz, seconds, notes, left, right, pause }: (typeof CALLS)[number], file: string): void => {
    const length = (seconds + 0.04) * notes;
    const effects = [
      `synth ${seconds} sine ${sweepHz} fade h ${seconds * 0.2} ${seconds} ${seconds * 0.8} pad 0 0.04 repeat ${notes - 1}`,
      `overdrive 4 30 gain -n -1 tremolo 1.3 35 fade q ${length * 0.25} ${length} ${length * 0.3}`,
      `remix 1v${left} 1v${right} pad ${pause} 0 lowpass 6000`,
    ];
    sox('-n', ...FORMAT, file, ...words(effects.join(' ')));
  };
  return assemble(path, CALLS, write, -90);
}
