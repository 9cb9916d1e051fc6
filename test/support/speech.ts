import { strictReader } from './signals';
import { run } from './tools';

const TEXT =
  'The river runs quickly over the stones. Listen! A heron stands in the shallows, quite still, and waits. ' +
  'Far away a church bell strikes six, and somebody calls the dog back home for supper.';

/** About twelve seconds from espeak-ng, in mono. */
export function speech(sampleRate: number) {
  const wav = run('espeak-ng', ['--stdout', TEXT]).stdout;
  const { stdout } = run('ffmpeg', ['-v', 'error', '-i', '-', '-ar', `${sampleRate}`, '-f', 'f32le', '-'], wav);
  return strictReader(new Float32Array(new Uint8Array(stdout).buffer), 1, sampleRate);
}
