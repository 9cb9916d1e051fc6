// `node wide-feed.js CHANNELS BYTES PACAT_ARGUMENT...` plays the wide counter for ever. See interface.ts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

const [channelCount, sampleBytes] = process.argv.slice(2, 4).map(Number);
const player = spawn('pacat', process.argv.slice(4), { stdio: ['pipe', 'ignore', 'ignore'] });
player.on('exit', () => process.exit());
player.stdin.on('error', () => process.exit());

for (let frame = 0; ;) {
  const chunk = Buffer.allocUnsafe(9600 * channelCount * sampleBytes);
  for (let at = 0; at < chunk.length; frame++) {
    for (let channel = 0; channel < channelCount; channel++) {
      const count = frame + channel * 1_000_003;
      for (let byte = 0; byte < sampleBytes; byte++) chunk[at++] = count >>> (8 * byte);
    }
  }
  if (!player.stdin.write(chunk)) await once(player.stdin, 'drain');
}
