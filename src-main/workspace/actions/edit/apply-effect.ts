import type { InputOf } from '../../../api/call';
import type { EditResult } from '../../../api/document-views';
import type { effectCalls } from '../../../api/calls/effect-calls';
import { RiffleError } from '../../../core/error';
import { clamped, replaceWithProcessed, selectionOrWhole } from '../../../document/edits';
import { requestsOf } from '../../../render/chain-options';
import { checkRequests } from '../../../render/chain-outline';
import { measurementsOf } from '../../document-measurements';
import type { Services } from '../../services';

type Needs = Pick<Services, 'documents' | 'renderer'>;

/** Applies effects to the selection, or to the whole document if nothing is selected, as one undo step. */
export function applyChain(
  { documents, renderer }: Needs,
  { id, selection: given, effects: steps, channels, name, part }: InputOf<typeof effectCalls.applyChain>,
): Promise<EditResult> {
  const document = documents.editable(id);
  const { state } = document;
  const effects = requestsOf(steps, channels);
  checkRequests(effects, state.format.channelCount);
  const selection = clamped(given, state);
  const range = selectionOrWhole(part ?? selection, state);
  if (range.end === 0) throw new RiffleError('no-audio', `"${document.name}" has no audio to change.`);
  const request = { document, audio: state, range, chain: { effects }, measurements: measurementsOf(document, range) };
  return documents.whileLocked(document, `${name} on "${document.name}"`, (job) =>
    renderer.renderIfNeeded(job, request, (result) =>
      documents.commit(document, replaceWithProcessed(state, selection, range, result, name), selection),
    ),
  );
}
