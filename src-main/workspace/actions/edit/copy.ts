import type { FrameRange } from '../../../api/frame-range';
import { RiffleError } from '../../../core/error';
import { clamped, copyOf, someChannels } from '../../../document/edits';
import type { Services } from '../../services';

export function requireSelection({ start, end }: FrameRange, verb: string): void {
  if (start === end) throw new RiffleError('no-selection', `Nothing is selected. Select the audio to ${verb} first.`);
}

export function copy(
  { clipboard, documents }: Pick<Services, 'clipboard' | 'documents'>,
  id: string,
  given: FrameRange,
  chosen?: readonly number[] | null,
): void {
  const document = documents.get(id);
  document.checkReadable();
  if (document.isProvisional) {
    throw new RiffleError('busy', `"${document.name}" is still being opened. Copy from it once that has finished.`);
  }
  const { state } = document;
  const selection = clamped(given, state);
  requireSelection(selection, 'copy');
  clipboard.set({
    ...copyOf(state, selection),
    format: state.format,
    channels: someChannels(chosen, state),
    tracks: state.metadata.tracks,
  });
}
