// Bundled by limits.test.ts, which runs it with a small heap. It opens one file and prints what happened.
import { openSync } from 'node:fs';
import { errorMessage } from '../../../src-main/core/error';
import { fileSource } from '../../../src-main/wav/bytes';
import { readMetadata } from '../../../src-main/wav/metadata/read';
import { parseWav } from '../../../src-main/wav/parse';

function outcome(): string {
  try {
    const source = fileSource(openSync(process.argv[2], 'r'));
    return `${readMetadata(source, parseWav(source, 'big.wav')).metadata.markers.length} markers`;
  } catch (error) {
    return errorMessage(error);
  }
}

const start = process.cpuUsage();
const message = outcome();
const cpuSeconds = process.cpuUsage(start).user / 1e6;
console.log(JSON.stringify({ message, cpuSeconds, bufferBytes: process.memoryUsage().arrayBuffers }));
