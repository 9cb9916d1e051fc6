import fs from 'node:fs/promises';
import { explain } from '../core/error';
import { isWide } from '../render/frame-bytes';
import { piecesOf, type Pieces } from '../document/pieces';
import { leastBytesOf, writeOutput } from '../cli/save-output';
import { runsOf, type KeptChannels } from '../render/snapshot';
import type { Steps } from '../render/chain';
import { scaleFrame } from '../effects/resample';
import { checkRoom } from '../files/drive-space';
import { newFormat, type WavFormat } from '../wav/format';
import { NO_METADATA } from '../wav/metadata/model';
import type { Engine } from './services';
import type { Job } from '../workers/jobs';
import type { OpenDocument } from './open-document';
import { jobRunner } from '../render/pool-runner';
import { newScratch } from './sources/source-loader';

export interface Rendering {
  /** The document that the result is for. */
  readonly document: OpenDocument;
  readonly pieces: Pieces;
  readonly format: WavFormat;
  readonly steps: Steps;
  /** The format of the document that the result goes into, if that is not `format`. */
  readonly target?: WavFormat;
}

function keptBy({ pieces, format, steps }: Rendering): KeptChannels | undefined {
  const changed = steps.effects?.[0].channels;
  if (!changed) return undefined;
  const channels = [...Array(format.channelCount).keys()].filter((channel) => !changed.includes(channel));
  return channels.length > 0 ? { channels, runs: runsOf(pieces) } : undefined;
}

/**
 * Processes audio into a float scratch file, in which nothing clips, and hands it to `use` as pieces.
 * The file is removed again unless `use` commits them to a document.
 */
export async function render<Result>(
  engine: Engine,
  job: Job,
  rendering: Rendering,
  use: (pieces: Pieces) => Result,
): Promise<Result> {
  const { format: from, steps, target = from } = rendering;
  const fileName = 'processed audio';
  const write = (path: string): Promise<void> =>
    engine.read(rendering.document, rendering, async (audio) => {
      const wide = isWide(target) || [...audio.sources.values()].some(({ layout }) => isWide(layout.format));
      const format = newFormat(wide ? 'f64' : 'f32', target.sampleRate, target.channelCount, target.channelMask);
      const frameCount = steps.crossfade
        ? audio.frameCount / 2
        : scaleFrame(audio.frameCount, from.sampleRate, target.sampleRate);
      const output = { fileName, audio, steps, format, frameCount, metadata: NO_METADATA, dither: false };
      await checkRoom(engine.folder.path, leastBytesOf(output));
      const handle = await fs.open(path, 'w', 0o600);
      const report = await writeOutput(output, handle.fd, jobRunner(engine.pools.job, job, 1)).finally(() =>
        handle.close(),
      );
      for (const note of report.notes) engine.notify('info', note);
    });
  const { source } = await newScratch(engine, job, { name: fileName, kept: keptBy(rendering) }, write).catch((error) =>
    Promise.reject(explain(error, `write the processed audio to ${engine.folder.path}`)),
  );
  return engine.sources.using(source, () => {
    job.throwIfCancelled();
    return use(piecesOf(source.id, 0, source.layout.frameCount));
  });
}
