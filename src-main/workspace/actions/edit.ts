import type { Edit } from '../../api/document-calls';
import type { EditResult } from '../../api/document-views';
import type { FrameRange } from '../../api/frame-range';
import { RiffleError } from '../../core/error';
import { clamped, copyOf, insertSilence, remove, silenceSelection, silenceSources, trim } from '../../document/edits';
import { addMarkers, changeMarker, deleteMarkers } from '../../document/marker-edits';
import { setBroadcast, setLoops, setTag } from '../../document/metadata-edits';
import { frameCountOf, slicePieces } from '../../document/pieces';
import { join } from '../../document/rope';
import type { DocumentState } from '../../document/state';
import type { OpenDocument } from '../open-document';
import { render } from '../scratch-renderer';
import type { Engine } from '../services';
import { convert, trimSilence } from './apply-effect';
import { paste } from './insert-file';

function needSelection({ start, end }: FrameRange, verb: string): void {
  if (start === end) throw new RiffleError('no-selection', `Nothing is selected. Select the audio to ${verb} first.`);
}

function copyFrom(engine: Engine, state: DocumentState, selection: FrameRange): void {
  engine.setClipboard({ ...copyOf(state, selection), format: state.format });
}

/** A crossfade is centred on the join, and borrows from the audio that is cut out, so the length is as without one. */
function cutOut(
  engine: Engine,
  document: OpenDocument,
  selection: FrameRange,
  label: string,
): EditResult | Promise<EditResult> {
  const { state } = document;
  const { start, end } = selection;
  const change = remove(state, selection, [selection], label);
  const wanted = Math.round((engine.host.preferences().crossfadeMs * state.format.sampleRate) / 2000);
  const half = Math.min(wanted, start, frameCountOf(state.pieces) - end);
  if (half <= 0) return engine.commit(document, change, selection);
  const around = (frame: number): DocumentState['pieces'] => slicePieces(state.pieces, frame - half, frame + half);
  const rendering = {
    document,
    pieces: join(around(start), around(end)),
    format: state.format,
    steps: { crossfade: true },
  };
  return engine.holding(document, { label: `Crossfading "${document.name}"` }, (job) =>
    render(engine, job, rendering, (pieces) => {
      const replacements = [{ start: start - half, end: end + half, pieces }];
      return engine.commit(document, { ...change, replacements }, selection);
    }),
  );
}

export function copy(engine: Engine, id: string, given: FrameRange): void {
  const document = engine.document(id);
  document.checkReadable();
  const { state } = document;
  const selection = clamped(given, state);
  needSelection(selection, 'copy');
  copyFrom(engine, state, selection);
}

export function edit(engine: Engine, id: string, given: FrameRange, request: Edit): EditResult | Promise<EditResult> {
  const document = engine.editable(id);
  const { state } = document;
  const selection = clamped(given, state);
  if (['trim', 'delete', 'cut', 'silence'].includes(request.kind)) needSelection(selection, request.kind);
  switch (request.kind) {
    case 'trim': {
      const change = trim(state, selection);
      return engine.commit(document, change.splices?.length ? change : null, selection);
    }
    case 'delete':
      return cutOut(engine, document, selection, 'Delete');
    case 'cut':
      copyFrom(engine, state, selection);
      return cutOut(engine, document, selection, 'Cut');
    case 'paste':
      return paste(engine, document, selection);
    case 'silence':
      return engine.commit(document, silenceSelection(selection), selection);
    case 'insertSilence':
      return engine.commit(document, insertSilence(state, selection, request.frameCount), selection);
    case 'trimSilence':
      return trimSilence(engine, document, selection, request);
    case 'convert':
      return convert(engine, document, selection, request);
    case 'addMarkers': {
      const change = addMarkers(state, selection, request.markers);
      return { ...engine.commit(document, change, selection), markerId: change?.addedMarkers?.[0].id };
    }
    case 'changeMarker':
      return engine.commit(document, changeMarker(state, selection, request), selection);
    case 'deleteMarkers':
      return engine.commit(document, deleteMarkers(state, selection, request.markerIds), selection);
    case 'setTag':
      return engine.commit(document, setTag(state, selection, request), selection);
    case 'setBroadcast':
      return engine.commit(document, setBroadcast(state, selection, request), selection);
    case 'setLoops':
      return engine.commit(document, setLoops(state, selection, request.loops), selection);
  }
}

/** Puts silence where lost audio was, so that everything else in the document can be heard, edited and saved. */
export function silenceLostAudio(engine: Engine, id: string, given: FrameRange): EditResult {
  const document = engine.free(id);
  const { state, history } = document;
  const selection = clamped(given, state);
  return engine.commit(document, silenceSources(state, selection, document.lostSourceIds(history.state)), selection);
}

/** A document with lost audio may still undo, which can take it back to before the audio that was lost. */
export function goToHistory(engine: Engine, id: string, index: number): Promise<EditResult> {
  // A step is refused while its drive is away, and that may have come back since the last check.
  return engine.retryingReads(async () => {
    const document = engine.free(id);
    if (index > document.history.length) throw new RiffleError('no-step', 'There is nothing more to redo.');
    const result = document.goTo(index);
    engine.publish(document);
    return result;
  });
}
