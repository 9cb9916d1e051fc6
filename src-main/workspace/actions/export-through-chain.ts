import type { InputOf } from '../../api/call';
import type { chainCalls } from '../../api/calls/chain-calls';
import { RiffleError } from '../../core/error';
import { frameCountOf } from '../../document/pieces';
import { checkChain } from '../../effects/chain-file';
import { checkChannel } from '../../effects/settings';
import { canHold, requestsOf, suggestedOptions } from '../../render/chain-options';
import { exportAudio, type ExportNeeds, type FileOptions } from './export';

/** Exports the selection, or the whole document, through a chain. The user is asked only where to save. */
export async function exportThroughChain(
  needs: ExportNeeds,
  { id, selection, chain, channels }: InputOf<typeof chainCalls.exportThroughChain>,
): Promise<void> {
  const { effects, output = {} } = checkChain(chain);
  const { name, state } = needs.documents.get(id);
  if (frameCountOf(state.pieces) === 0) throw new RiffleError('no-audio', `"${name}" has no audio to export.`);
  const chosen = [...new Set(channels)].sort((a, b) => a - b);
  for (const channel of chosen) checkChannel(channel, state.format.channelCount);
  const isPartial = chosen.length > 0 && chosen.length < state.format.channelCount;
  const optionsFor = (format: FileOptions['format']): FileOptions => ({
    format,
    ...suggestedOptions(output, format),
    ...(isPartial && { channels: chosen }),
    effects: requestsOf(effects),
  });
  const suggested = optionsFor(output.format ?? 'mp3');
  await exportAudio(
    needs,
    id,
    selection,
    canHold(suggested.format, state.format, suggested) ? suggested : optionsFor('wav'),
  );
}
