import type { Handlers } from '../../api/call';
import { STANDARDS } from '../../api/delivery';
import { MAX_REPLY_SAMPLES, type documentCalls } from '../../api/calls/document-calls';
import { shapeOf } from '../../core/audio';
import { RiffleError } from '../../core/error';
import { clamped, selectionOrWhole } from '../../document/edits';
import { listMarkers } from '../../document/markers';
import { frameCountOf } from '../../document/pieces';
import { partOf, type DocumentAudio, type DocumentState } from '../../document/state';
import { checkDelivery } from '../../effects/delivery-check';
import { checkChannel } from '../../effects/settings';
import { clipLevelsOf, measureSpans } from '../../render/measure';
import { jobRunner } from '../../render/pool-runner';
import type { Snapshot } from '../../render/snapshot';
import type { Job } from '../../workers/jobs';
import { fileInfoOf } from '../file-info-view';
import { columnStart } from '../peaks/screen-peaks';
import { Spectrograms } from '../peaks/spectrograms';
import type { Services } from '../services';

type Needs = Pick<Services, 'documents' | 'jobs' | 'peaks' | 'pools' | 'reader'>;

type QueryCall =
  | `get${'Markers' | 'FileInfo' | 'Cover' | 'History' | 'Peaks' | 'Samples' | 'FrequencyPlot' | 'Spectrogram' | 'Stats'}`
  | 'getSpectrum'
  | 'snapToZeroCrossings'
  | 'findSounds'
  | 'findClipping';

type Reader = <Result>(audio: DocumentAudio, work: (audio: Snapshot) => Promise<Result>) => Promise<Result>;

function checkReplySize(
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

/** The calls that only read a document. None of them locks it, so it can be edited meanwhile. */
export function queryHandlers(needs: Needs): Pick<Handlers<typeof documentCalls>, QueryCall> {
  const { pools } = needs;
  const spectrograms = new Spectrograms(needs);

  async function query<Result>(
    id: string,
    work: (state: DocumentState, read: Reader) => Promise<Result>,
  ): Promise<Result> {
    const document = needs.documents.get(id);
    return work(document.state, (audio, use) => needs.reader.query(document, audio, use));
  }

  /** Runs a long query as a job, and cancels the previous job of the same kind. `verb` starts the job's label. */
  async function analyse<Result>(
    id: string,
    verb: string,
    work: (state: DocumentState, read: Reader, job: Job) => Promise<Result>,
  ): Promise<Result> {
    const request = { label: `${verb} "${needs.documents.get(id).name}"`, documentId: id, kind: verb };
    return needs.jobs.run(request, (job) => query(id, (state, read) => work(state, read, job)));
  }

  return {
    getMarkers: ({ id }) => listMarkers(needs.documents.get(id).state.markers),
    getFileInfo: ({ id }) => fileInfoOf(needs.documents.get(id)),
    getCover({ id }) {
      const { cover } = needs.documents.get(id).state.metadata;
      return cover && Uint8Array.from(Buffer.from(cover.base64, 'base64'));
    },
    getHistory: ({ id, first, count }) => needs.documents.get(id).history.labels(first, count),

    getPeaks: ({ id, urgent, ...request }) =>
      query(id, (state, read) => {
        checkReplySize(state, request, request.columnCount);
        const range = { start: columnStart(request, 0), end: columnStart(request, request.columnCount) + 1 };
        return read(partOf(state, range), async (audio) =>
          pools.view.run('peaks', { ...request, audio, pyramids: await needs.peaks.pyramidsFor(audio, urgent) }),
        );
      }),
    getSamples: ({ id, start, frameCount, ...span }) =>
      query(id, (state, read) => {
        checkReplySize(state, span, frameCount);
        const part = partOf(state, { start, end: start + frameCount });
        return read(part, (audio) => pools.view.run('samples', { ...span, audio }));
      }),
    getSpectrogram({ id, ...request }) {
      const document = needs.documents.get(id);
      // A spectrogram value is one byte, a quarter of the size of a sample.
      checkReplySize(document.state, request, (request.columnCount * request.rowCount) / 4);
      return spectrograms.draw(document, request);
    },
    getFrequencyPlot: ({ id, selection, channels }) =>
      query(id, (state, read) => {
        for (const channel of channels) checkChannel(channel, state.format.channelCount);
        return read(partOf(state, selectionOrWhole(selection, state)), (audio) =>
          pools.scan.run('frequencyPlot', { audio, channels }),
        );
      }),
    getSpectrum: ({ id, selection, frequenciesHz }) =>
      query(id, (state, read) =>
        read(partOf(state, selectionOrWhole(selection, state)), (audio) =>
          pools.scan.run('spectrum', { audio, frequenciesHz }),
        ),
      ),
    snapToZeroCrossings: ({ id, selection }) =>
      query(id, async (state, read) => {
        const range = clamped(selection, state);
        const [start, end] = await read(state, (audio) => pools.view.run('snap', { audio, range }));
        return range.start < range.end && start >= end ? range : { start, end };
      }),

    findSounds: ({ id, options }) =>
      analyse(id, 'Finding sounds in', (state, read, job) =>
        read(state, (audio) => pools.job.run('findSounds', { audio, options }, job.part(1))),
      ),
    getStats: ({ id, selection }) =>
      analyse(id, 'Measuring', (state, read, job) => {
        const { file, saved } = needs.documents.get(id);
        const isAsSaved = state.pieces === saved.pieces && state.format === saved.format;
        return read(partOf(state, selectionOrWhole(selection, state)), async (audio) => {
          const spans = await measureSpans(audio, state.format, jobRunner(pools.job, job, 1));
          // Gating hours of loudness takes too long for the thread that writes takes.
          const stats = await pools.job.run('mergeStats', { audio, spans }, job.part(0));
          const isFile = isAsSaved && audio.frameCount === frameCountOf(state.pieces);
          const delivery = { ...shapeOf(audio), stats, mp3Kbps: isFile ? file?.summary.mp3Kbps : undefined };
          return { ...stats, checks: STANDARDS.map((standard) => checkDelivery(standard, delivery)) };
        });
      }),
    findClipping: ({ id, from }) =>
      analyse(id, 'Finding clipping in', (state, read, job) =>
        read(state, (audio) =>
          pools.job.run('findClipping', { audio, from, levels: clipLevelsOf(state.format) }, job.part(1)),
        ),
      ),
  };
}
