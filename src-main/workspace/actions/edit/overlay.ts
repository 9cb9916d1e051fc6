// Paste Over, Paste Mix and Fill with Room Tone: the pastes that move nothing, and so can take some channels only.
import type { Overlay } from '../../../api/calls/document-calls';
import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { channelLayoutOf, layoutAfter } from '../../../document/converted-format';
import { overwriteFrom } from '../../../document/edits';
import { gainOn } from '../../../document/gain';
import { amplifyPieces, frameCountOf, loopPieces, silence, slicePieces, type Pieces } from '../../../document/pieces';
import { joinAll } from '../../../document/rope';
import { planRemix, type Remix } from '../../../effects/remix';
import type { WavFormat } from '../../../wav/format';
import { hasSameShape, planFit, type PickedAudio } from '../../insert-clip';
import type { OpenDocument } from '../../open-document';
import type { Services } from '../../services';
import { withRenders, type Render } from '../../with-renders';
import { requireSelection } from './copy';

type Needs = Pick<Services, 'clipboard' | 'documents' | 'host' | 'renderer' | 'sources'>;

const LABELS: Record<Overlay, string> = {
  pasteOver: 'Paste Over',
  pasteMix: 'Paste Mix',
  fillWithRoomTone: 'Fill with Room Tone',
};

/** The remix that puts a clip in some channels of a document. Null if the clip has its sound there already. */
function planPlacing(clip: PickedAudio, target: WavFormat, channels: readonly number[]): Remix | null {
  const { matrix } = planFit(clip, layoutAfter(planRemix(channelLayoutOf(target), channels)));
  const isInPlace = matrix.every((weights, row) =>
    weights.every((weight, from) => weight === Number(from === channels[row])),
  );
  if (isInPlace && hasSameShape(clip.format, target)) return null;
  const unused = matrix[0].map(() => 0);
  return {
    matrix: Array.from({ length: target.channelCount }, (_, channel) => matrix[channels.indexOf(channel)] ?? unused),
    channelMask: channelLayoutOf(target).channelMask,
  };
}

/** Repeats a clip. Where one round meets the next, they overlap by `fadeFrames`, if the clip is long enough for that. */
async function looped(clip: Pieces, frameCount: number, fadeFrames: number, render: Render): Promise<Pieces> {
  const length = frameCountOf(clip);
  if (fadeFrames === 0 || length >= frameCount || length < 3 * fadeFrames) return loopPieces(clip, frameCount);
  const [head, tail] = [slicePieces(clip, 0, fadeFrames), slicePieces(clip, length - fadeFrames, length)];
  const join = await render({ pieces: joinAll([tail, head]) }, { crossfade: true });
  const round = joinAll([slicePieces(clip, fadeFrames, length - fadeFrames), join]);
  return joinAll([head, loopPieces(round, frameCount - fadeFrames)]);
}

/** Lays the clipboard over the audio from the start of the selection. It stops at the selection's end, if there is one. */
export function overlay(
  needs: Needs,
  document: OpenDocument,
  selection: FrameRange,
  kind: Overlay,
  chosen: readonly number[] | null,
): Promise<EditResult> {
  const { state, name } = document;
  const { channelCount, sampleRate } = state.format;
  const channels = chosen ?? [...Array(channelCount).keys()];
  const { start, end } = selection;
  if (kind === 'fillWithRoomTone') requireSelection(selection, 'fill');

  async function overlaid(clip: PickedAudio, render: Render): Promise<Pieces> {
    const remix = planPlacing(clip, state.format, channels);
    const placed = remix ? await render(clip, { remix }) : clip.pieces;
    const fadeFrames = Math.round((needs.host.preferences().crossfadeMs * sampleRate) / 1000);
    const added =
      kind === 'fillWithRoomTone'
        ? await looped(placed, end - start, fadeFrames, render)
        : slicePieces(placed, 0, end - start || Infinity);
    if (kind !== 'pasteMix' && !chosen) return added;
    const frameCount = frameCountOf(added);
    const there = slicePieces(joinAll([state.pieces, silence(frameCount)]), start, start + frameCount);
    const base =
      kind === 'pasteMix'
        ? there
        : amplifyPieces(there, { start: 0, end: frameCount, gain: gainOn(channels, 0, channelCount) });
    return render({ pieces: joinAll([base, added]) }, { mixChannels: channels });
  }

  return needs.clipboard.lend((clip) =>
    needs.documents.whileLocked(document, `Pasting into "${name}"`, (job) =>
      withRenders(needs, document, job, async (render) => {
        const change = overwriteFrom(state, selection, await overlaid(clip, render), LABELS[kind]);
        return needs.documents.commit(document, change, selection);
      }),
    ),
  );
}
