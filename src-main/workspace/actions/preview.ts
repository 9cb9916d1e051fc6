import type { Handlers } from '../../api/call';
import type { effectCalls } from '../../api/calls/effect-calls';
import { AS_IT_IS } from '../../api/calls/playback-calls';
import { shiftSplices } from '../../api/mapping';
import { Cancelled, explain } from '../../core/error';
import { selectionOrWhole } from '../../document/edits';
import { partOf } from '../../document/state';
import { findEffect } from '../../effects/table';
import type { EffectRequest } from '../../render/chain';
import { requestsOf } from '../../render/chain-options';
import { planPreview, type LivePlan } from '../../render/preview/plan-preview';
import type { Job } from '../../workers/jobs';
import { measurementsOf, subjectOf } from '../document-measurements';
import type { OpenDocument } from '../open-document';
import type { Services } from '../services';

type Needs = Pick<Services, 'documents' | 'jobs' | 'pools' | 'reader' | 'renderer'>;

/** The page goes on reading one preview until it has heard of the next, so a few are kept. */
const MOST_KEPT = 8;
const MEASURING = 'Measuring for the preview of';
const MATCHING = 'Matching the loudness of';

interface Preview {
  readonly subject: string;
  readonly effects: readonly EffectRequest[];
  readonly plan: LivePlan;
}

/** The calls with which the effect panel tries effects out. None of them changes or locks a document. */
export function previewHandlers(needs: Needs): Omit<Handlers<typeof effectCalls>, 'applyChain'> {
  const { documents, jobs, pools, reader, renderer } = needs;
  const previews = new Map<number, Preview>();
  let lastId = 0;

  /** Throws `Cancelled` for a preview that an edit or newer ones have overtaken. The page plans another by itself. */
  function find(id: string, previewId: number): Preview & { document: OpenDocument } {
    const [document, preview] = [documents.get(id), previews.get(previewId)];
    if (!preview || preview.subject !== subjectOf(document, preview.plan.range)) throw new Cancelled();
    return { ...preview, document };
  }

  function asJob<Result>(document: OpenDocument, verb: string, work: (job: Job) => Promise<Result>): Promise<Result> {
    const request = { label: `${verb} "${document.name}"`, documentId: document.id, kind: verb };
    return jobs.run(request, work).catch((error) => Promise.reject(explain(error, `read "${document.name}"`)));
  }

  return {
    planPreview({ id, selection, channels, effects: steps }) {
      const document = documents.get(id);
      const range = selectionOrWhole(selection, document.state);
      const effects = requestsOf(steps, channels);
      const input = { range, format: document.state.format };
      const { plan, splices, isMeasured, notes } = planPreview(input, effects, measurementsOf(document, range));
      previews.set(++lastId, { subject: subjectOf(document, range), effects, plan });
      previews.delete(lastId - MOST_KEPT);
      return { previewId: lastId, splices: shiftSplices(splices, range.start), isMeasured, notes };
    },
    measurePreview({ id, previewId }) {
      const { document, effects, plan } = find(id, previewId);
      const lastMeasured = effects.map(({ effectId }) => findEffect(effectId).measure !== undefined).lastIndexOf(true);
      const chain = { effects: effects.slice(0, lastMeasured + 1) };
      const { range } = plan;
      const request = { document, audio: document.state, range, chain, measurements: measurementsOf(document, range) };
      return asJob(document, MEASURING, (job) => renderer.withPlan(job, request, async () => undefined));
    },
    matchLoudness({ id, previewId }) {
      const { document, plan } = find(id, previewId);
      const { state } = document;
      return asJob(document, MATCHING, (job) =>
        reader.read(document, state, (audio) => pools.job.run('matchLoudness', { audio, plan }, job.part(1))),
      );
    },
    endPreview({ id }) {
      for (const kind of [MEASURING, MATCHING]) jobs.cancelKind(id, kind);
    },
    getPreview({ id, previewId, options = AS_IT_IS, ...read }) {
      const { document, subject, plan } = find(id, previewId);
      return reader.query(document, document.state, (audio) =>
        pools.preview.run('readPreview', { ...read, options, audio, subject, plan }),
      );
    },
    learnProfile({ id, selection, effectId }) {
      const document = documents.get(id);
      const part = partOf(document.state, selectionOrWhole(selection, document.state));
      return asJob(document, 'Sampling', (job) =>
        reader.read(document, part, (audio) => pools.job.run('learnProfile', { audio, effectId }, job.part(1))),
      );
    },
  };
}
