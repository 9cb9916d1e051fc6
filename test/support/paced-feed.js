// `node paced-feed.js PCM PIPE BYTES_PER_SECOND` writes raw audio into a pipe at its own pace, as a device would.
// It is a process of its own, so that a busy test cannot hold it up.
import { openSync, readSync, writeSync } from 'node:fs';

const [pcmPath, pipePath, bytesPerSecond] = process.argv.slice(2);
const pcm = openSync(pcmPath, 'r');
const pipe = openSync(pipePath, 'w');
const chunk = Buffer.alloc(1920);
const startMs = performance.now();
let byteOffset = 0;
let stalled = false;

process.on('message', (message) => (stalled = message.stalled));
process.on('disconnect', () => process.exit());
process.send({ startedAtMs: Date.now() });

setInterval(() => {
  const dueBytes = ((performance.now() - startMs) / 1000) * Number(bytesPerSecond);
  for (; byteOffset + chunk.length <= dueBytes; byteOffset += chunk.length) {
    if (!stalled) writeSync(pipe, chunk, 0, readSync(pcm, chunk, 0, chunk.length, byteOffset));
  }
}, 5);
