import type { Edit } from '../../../api/calls/document-calls';
import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { clamped, insertSilence, silenceSelection, silenceSources, someChannels, trim } from '../../../document/edits';
import { addMarkers, changeMarker, deleteMarkers } from '../../../document/marker-edits';
import {
  setBroadcast,
  setCover,
  setLoops,
  setProduction,
  setTag,
  setTrackName,
} from '../../../document/metadata-edits';
import type { Change } from '../../../document/state';
import { changeStatedRate } from '../../../document/stated-rate';
import type { Services } from '../../services';
import { chooseCover } from './choose-cover';
import { chooseTextEncoding } from './choose-text-encoding';
import { convert } from './convert';
import { copy, requireSelection } from './copy';
import { deleteSelection } from './delete';
import { overlay } from './overlay';
import { paste } from './paste';
import { readLowBytes } from './read-low-bytes';
import { trimSilence } from './trim-silence';

type Needs = Pick<
  Services,
  'clipboard' | 'documents' | 'host' | 'notices' | 'pools' | 'reader' | 'renderer' | 'sources'
>;

/** Makes one edit. Those that take only a change to the model are made here, and the rest have a file of their own. */
export function edit(needs: Needs, id: string, given: FrameRange, request: Edit): EditResult | Promise<EditResult> {
  const document = needs.documents.editable(id);
  const { state } = document;
  const selection = clamped(given, state);
  const commit = (change: Change | null): EditResult => needs.documents.commit(document, change, selection);
  const channels = 'channels' in request && request.kind !== 'convert' ? someChannels(request.channels, state) : null;
  // Channels must stay in step, so audio that is removed from only some of them leaves silence.
  const remove = (label: string): EditResult | Promise<EditResult> =>
    channels
      ? commit(silenceSelection(state, selection, channels, label))
      : deleteSelection(needs, document, selection, label);
  if (['trim', 'delete', 'cut', 'silence'].includes(request.kind)) requireSelection(selection, request.kind);
  switch (request.kind) {
    case 'trim': {
      const change = trim(state, selection);
      return commit(change.splices?.length ? change : null);
    }
    case 'delete':
      return remove('Delete');
    case 'cut':
      copy(needs, id, selection, channels);
      return remove('Cut');
    case 'paste':
      return channels ? overlay(needs, document, selection, 'pasteOver', channels) : paste(needs, document, selection);
    case 'pasteOver':
    case 'pasteMix':
    case 'fillWithRoomTone':
      return overlay(needs, document, selection, request.kind, channels);
    case 'silence':
      return commit(silenceSelection(state, selection, channels));
    case 'insertSilence':
      return commit(insertSilence(state, selection, request.frameCount));
    case 'trimSilence':
      return trimSilence(needs, document, selection, request);
    case 'convert':
      return convert(needs, document, selection, request);
    case 'changeStatedRate':
      return commit(changeStatedRate(state, selection, request.sampleRate));
    case 'addMarkers': {
      const change = addMarkers(state, selection, request.markers);
      return { ...commit(change), markerId: change?.addedMarkers?.[0].id };
    }
    case 'changeMarker':
      return commit(changeMarker(state, selection, request));
    case 'deleteMarkers':
      return commit(deleteMarkers(state, selection, request.markerIds));
    case 'setTag':
      return commit(setTag(state, selection, request));
    case 'setBroadcast':
      return commit(setBroadcast(state, selection, request));
    case 'setProduction':
      return commit(setProduction(state, selection, request));
    case 'setTrackName':
      return commit(setTrackName(state, selection, request));
    case 'chooseCover':
      return chooseCover(needs, id, selection);
    case 'removeCover':
      return commit(setCover(state, selection, null));
    case 'setTextEncoding':
      return chooseTextEncoding(needs, document, selection, request.codePage);
    case 'readLowBytes':
      return readLowBytes(needs, document, selection);
    case 'setLoops':
      return commit(setLoops(state, selection, request.loops));
  }
}

/** Puts silence where lost audio was, so that everything else in the document can be heard, edited and saved. */
export function silenceLostAudio(needs: Pick<Needs, 'documents'>, id: string, given: FrameRange): EditResult {
  const document = needs.documents.unlocked(id);
  const { state, history } = document;
  const selection = clamped(given, state);
  return needs.documents.commit(
    document,
    silenceSources(state, selection, document.lostSourceIds(history.state)),
    selection,
  );
}
