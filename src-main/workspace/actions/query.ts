import type { Handlers } from '../../api/call';
import { MAX_REPLY_SAMPLES, type documentCalls } from '../../api/document-calls';
import type { FileInfoView } from '../../api/document-views';
import { explain, RiffleError } from '../../core/error';
import { clamped, selectionOrWhole } from '../../document/edits';
import { listMarkers } from '../../document/markers';
import { clipLevelsOf, measureSpans } from '../../render/measure';
import { layoutOf } from '../../render/output';
import type { Snapshot } from '../../render/snapshot';
import type { DocumentState } from '../../document/state';
import { chunkMeaning } from '../../wav/chunk-ids';
import { BROADCAST_FIELDS, TAG_FIELDS, tagField } from '../../wav/metadata/fields';
import { columnStart } from '../peaks/draw-peaks';
import { partOf, type Engine } from '../services';
import { Job } from '../../workers/jobs';
import type { OpenDocument } from '../open-document';
import { jobRunner } from '../../render/pool-runner';

type ViewingCall =
  | `get${'Markers' | 'FileInfo' | 'History' | 'Peaks' | 'Samples' | 'Playback' | 'Spectrogram' | 'Stats'}`
  | 'snapToZeroCrossings'
  | 'findSounds'
  | 'findClipping'
  | 'previewEffect';

type Reader = <Result>(
  audio: Pick<DocumentState, 'pieces' | 'format'>,
  work: (audio: Snapshot) => Promise<Result>,
) => Promise<Result>;

function fileInfoOf({ file, state }: OpenDocument): FileInfoView {
  const { tags, broadcast, loops } = state.metadata;
  const keys = new Set([...TAG_FIELDS.map(({ key }) => key), ...Object.keys(tags)]);
  return {
    byteCount: file?.summary.byteCount ?? null,
    chunks: (file?.summary.chunks ?? []).map((chunk) => ({ ...chunk, meaning: chunkMeaning(chunk.id) })),
    tags: [...keys].map((key) => ({ ...tagField(key), value: tags[key] ?? '' })),
    broadcast: BROADCAST_FIELDS.map((field) => ({ ...field, value: broadcast?.[field.key] ?? '' })),
    loops: loops.map(({ start, end }) => ({ start, end })),
  };
}

function checkReply(
  { format }: DocumentState,
  span: { firstChannel: number; channelCount: number },
  perChannel: number,
): void {
  if (span.firstChannel + span.channelCount > format.channelCount) {
    throw new RiffleError('bad-request', `There is no channel ${span.firstChannel + span.channelCount} in this audio.`);
  }
  if (span.channelCount * perChannel > MAX_REPLY_SAMPLES) {
    throw new RiffleError('bad-request', 'That is more than one reply may carry. Ask for it in parts.');
  }
}

/** The calls that only look at a document. None of them holds it, so it can be edited meanwhile. */
export function viewingHandlers(engine: Engine): Pick<Handlers<typeof documentCalls>, ViewingCall> {
  const { pools } = engine;
  const latest = new Map<string, Job>();

  async function look<Result>(
    id: string,
    work: (state: DocumentState, read: Reader) => Promise<Result>,
  ): Promise<Result> {
    const document = engine.document(id);
    try {
      return await work(document.state, (audio, use) => engine.read(document, audio, use));
    } catch (error) {
      throw explain(error, `read "${document.name}"`);
    }
  }

  /** A job that cancels the one before it of its kind. `verb` starts its label. */
  async function study<Result>(
    id: string,
    verb: string,
    work: (state: DocumentState, read: Reader, job: Job) => Promise<Result>,
  ): Promise<Result> {
    const label = `${verb} "${engine.document(id).name}"`;
    const [key, job] = [`${id} ${verb}`, new Job()];
    latest.get(key)?.cancel();
    latest.set(key, job);
    try {
      return await look(id, (state, read) =>
        engine.jobs.run({ label, documentId: id }, () => work(state, read, job), job),
      );
    } finally {
      if (latest.get(key) === job) latest.delete(key);
    }
  }

  return {
    getMarkers: ({ id }) => listMarkers(engine.document(id).state.markers),
    getFileInfo: ({ id }) => fileInfoOf(engine.document(id)),
    getHistory: ({ id, first, count }) => engine.document(id).history.labels(first, count),

    getPeaks: ({ id, urgent, ...request }) =>
      look(id, (state, read) => {
        checkReply(state, request, request.columnCount);
        const range = { start: columnStart(request, 0), end: columnStart(request, request.columnCount) + 1 };
        return read(partOf(state, range), async (audio) =>
          pools.view.run('peaks', { ...request, audio, pyramids: await engine.peaks.pyramidsFor(audio, urgent) }),
        );
      }),
    getSamples: ({ id, start, frameCount, ...span }) =>
      look(id, (state, read) => {
        checkReply(state, span, frameCount);
        const part = partOf(state, { start, end: start + frameCount });
        return read(part, (audio) => pools.view.run('samples', { ...span, audio }));
      }),
    getPlayback: ({ id, start, frameCount }) =>
      look(id, (state, read) => {
        const { channelMask } = layoutOf(state.format);
        const part = partOf(state, { start, end: start + frameCount });
        return read(part, (audio) => pools.playback.run('playback', { audio, channelMask }));
      }),
    getSpectrogram: ({ id, ...request }) =>
      look(id, (state, read) => {
        // Four of its values take the room of one sample.
        checkReply(state, request, (request.columnCount * request.rowCount) / 4);
        return read(state, (audio) => pools.scan.run('spectrogram', { ...request, audio }));
      }),
    snapToZeroCrossings: ({ id, selection }) =>
      look(id, async (state, read) => {
        const range = clamped(selection, state);
        const [start, end] = await read(state, (audio) => pools.view.run('snap', { audio, range }));
        return range.start < range.end && start >= end ? range : { start, end };
      }),

    findSounds: ({ id, options }) =>
      study(id, 'Finding sounds in', (state, read, job) =>
        read(state, (audio) => pools.job.run('findSounds', { audio, options }, job.part(1))),
      ),
    getStats: ({ id, selection }) =>
      study(id, 'Measuring', (state, read, job) =>
        read(partOf(state, selectionOrWhole(selection, state)), async (audio) => {
          const spans = await measureSpans(audio, state.format, jobRunner(pools.job, job, 1));
          // Gating hours of loudness takes too long for the thread that writes takes.
          return pools.job.run('mergeStats', { audio, spans }, job.part(0));
        }),
      ),
    findClipping: ({ id, from }) =>
      study(id, 'Finding clipping in', (state, read, job) =>
        read(state, (audio) =>
          pools.job.run('findClipping', { audio, from, levels: clipLevelsOf(state.format) }, job.part(1)),
        ),
      ),
    previewEffect: ({ id, selection, ...effect }) =>
      study(id, 'Previewing', (state, read, job) =>
        read(partOf(state, selectionOrWhole(selection, state)), (audio) =>
          pools.job.run(
            'previewEffect',
            { audio, effect, channelMask: layoutOf(state.format).channelMask },
            job.part(1),
          ),
        ),
      ),
  };
}
