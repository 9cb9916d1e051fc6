import type { EditResult } from '../api/document-views';
import type { FrameRange } from '../api/frame-range';
import { channelLayoutOf, layoutAfter } from '../document/converted-format';
import { insert, type Clip } from '../document/edits';
import { scaleMarkers, type DocumentAudio } from '../document/state';
import { composeRemixes, planRemix, type ChannelLayout, type Remix } from '../effects/remix';
import type { WavFormat } from '../wav/format';
import type { Job } from '../workers/jobs';
import type { OpenDocument } from './open-document';
import type { Services } from './services';
import { withRenders, type Render } from './with-renders';

type Needs = Pick<Services, 'documents' | 'renderer' | 'sources'>;

/** Where a clip goes. */
export interface Insertion {
  readonly document: OpenDocument;
  /** The selection to which undo returns. */
  readonly selection: FrameRange;
  /** The frames that the clip replaces. */
  readonly range: FrameRange;
  readonly label: string;
}

/** Whether audio can go into a document as it is. A different encoding does not matter, since a save converts that. */
export function hasSameShape(from: WavFormat, to: WavFormat): boolean {
  return from.sampleRate === to.sampleRate && from.channelCount === to.channelCount;
}

export function insertClip(
  { documents }: Pick<Needs, 'documents'>,
  { document, selection, range, label }: Insertion,
  clip: Clip,
): EditResult {
  return documents.commit(document, { ...insert(document.state, range, clip, label), from: selection }, selection);
}

/** Audio of which only some channels may be wanted. */
export interface PickedAudio extends DocumentAudio {
  /** All, unless given. */
  readonly channels?: readonly number[] | null;
}

/** The remix that fits the wanted channels of some audio to a layout. */
export function planFit({ format, channels }: PickedAudio, layout: ChannelLayout): Remix {
  if (!channels) return planRemix(channelLayoutOf(format), layout);
  const picked = planRemix(channelLayoutOf(format), channels);
  return composeRemixes(picked, planRemix(layoutAfter(picked), layout));
}

/** Renders a clip to a document's rate and channels, and moves its markers to match. */
export async function convertClip(clip: Clip & PickedAudio, target: WavFormat, render: Render): Promise<Clip> {
  return {
    pieces: await render(clip, { remix: planFit(clip, channelLayoutOf(target)) }),
    markers: scaleMarkers(clip.markers, clip.format.sampleRate, target.sampleRate),
  };
}

/** Converts a clip, and inserts it. */
export function insertConverted(
  needs: Needs,
  insertion: Insertion,
  clip: Clip & PickedAudio,
  job: Job,
): Promise<EditResult> {
  const { document } = insertion;
  return withRenders(needs, document, job, async (render) =>
    insertClip(needs, insertion, await convertClip(clip, document.state.format, render)),
  );
}
