import type { AudioReader } from '../../src-main/core/audio';
import { samplesOf } from './signals';
import { run } from './tools';

/** What ffmpeg's meter reads, to three decimals. `layout` is one of ffmpeg's names, such as `5.1`. */
export function ebur128(audio: AudioReader, layout = audio.channelCount === 1 ? 'mono' : 'stereo') {
  const input = ['-f', 'f32le', '-ar', `${audio.sampleRate}`, '-channel_layout', layout, '-i', '-'];
  const filter = 'ebur128=peak=true:metadata=1,ametadata=print:file=-';
  const bytes = new Uint8Array(samplesOf(audio).buffer);
  const report = run('ffmpeg', ['-v', 'error', ...input, '-af', filter, '-f', 'null', '-'], bytes).stdout.toString();
  const last = (key: string) => Number([...report.matchAll(new RegExp(`r128\\.${key}=(\\S+)`, 'g'))].at(-1)![1]);
  const peaks = Array.from({ length: audio.channelCount }, (_, channel) => last(`true_peaks_ch${channel}`));
  return { integratedLufs: last('I'), rangeLu: last('LRA'), truePeakDb: 20 * Math.log10(Math.max(...peaks)) };
}
