// The first file takes several times as long to open as the next, since each thread has yet to compile its code.
import fs from 'node:fs/promises';
import { join } from 'node:path';
import { MemorySink } from '../wav/bytes';
import { newFormat } from '../wav/format';
import { planWav } from '../wav/plan';
import { writeEnvelope } from '../wav/writer';
import { viewOf } from './document-view';
import type { Engine } from './services';
import { documentOf } from './actions/open';
import { loadFile } from './sources/source-loader';

const FRAME_COUNT = 32_768;
const COLUMNS = { firstColumn: 0, columnCount: 256, framesPerColumn: 128, firstChannel: 0, channelCount: 2 };
const STEREO_MASK = 3;

function silence(): Uint8Array {
  const plan = planWav({ format: newFormat('s24', 48_000, 2), frameCount: FRAME_COUNT });
  const sink = new MemorySink();
  writeEnvelope(sink, plan);
  sink.write(plan.dataOffset, new Uint8Array(plan.dataByteCount));
  return sink.bytes();
}

/** Opens, plays and draws a moment of silence, of which the window hears nothing. */
export async function rehearseOpening(engine: Engine): Promise<void> {
  const { host, pools, peaks } = engine;
  // With a fixed name, a kill leaves one file at most.
  const path = join(host.cacheFolder, 'rehearsal.wav');
  await fs.mkdir(host.cacheFolder, { recursive: true });
  try {
    await fs.writeFile(path, silence());
    const document = await documentOf(engine, await loadFile(engine, path));
    try {
      viewOf(document);
      await engine.read(document, document.state, async (audio) => {
        await pools.playback.run('playback', { audio, channelMask: STEREO_MASK });
        await pools.view.run('peaks', { ...COLUMNS, audio, pyramids: await peaks.pyramidsFor(audio, false) });
      });
    } finally {
      await document.discard();
      await engine.sources.settled();
    }
  } finally {
    await fs.rm(path, { force: true });
  }
}
