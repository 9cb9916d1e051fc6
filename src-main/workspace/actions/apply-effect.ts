import type { InputOf } from '../../api/call';
import type { documentCalls } from '../../api/document-calls';
import type { EditResult } from '../../api/document-views';
import { RiffleError } from '../../core/error';
import { clamped, replaceWithProcessed, selectionOrWhole } from '../../document/edits';
import { checkSettings } from '../../effects/settings';
import { findEffect } from '../../effects/table';
import type { Services } from '../services';

type Needs = Pick<Services, 'documents' | 'renderer'>;

type EffectCall = InputOf<typeof documentCalls.applyEffect>;

/** Applies an effect to the selection, or to the whole document if nothing is selected, as one undo step. */
export function applyEffect(
  { documents, renderer }: Needs,
  { id, selection: given, ...effect }: EffectCall,
): Promise<EditResult> {
  const document = documents.editable(id);
  const { state } = document;
  const description = findEffect(effect.effectId);
  checkSettings(description, effect.settings);
  const selection = clamped(given, state);
  const range = selectionOrWhole(selection, state);
  if (range.end === 0) throw new RiffleError('no-audio', `"${document.name}" has no audio to change.`);
  const { label } = description;
  const request = { document, audio: state, range, chain: { effects: [effect] } };
  return documents.whileLocked(document, `${label} on "${document.name}"`, (job) =>
    renderer.renderIfNeeded(job, request, (result) =>
      documents.commit(document, replaceWithProcessed(state, selection, range, result, label), selection),
    ),
  );
}
