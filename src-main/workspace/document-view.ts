import type { DocumentView } from '../api/document-views';
import { clipLevelsOf } from '../render/measure';
import { frameCountOf } from '../document/pieces';
import { encodingLabel, nearestEncoding } from '../wav/format';
import { speakerNames } from '../wav/speakers';
import type { OpenDocument } from './open-document';

/** A document as the window sees it. */
export function viewOf(document: OpenDocument): DocumentView {
  const { state, history, file, revisions, loss } = document;
  const { format } = state;
  return {
    id: document.id,
    name: document.name,
    path: file?.path ?? null,
    dirty: document.isDirty,
    readOnly: document.isReadOnly,
    disk: document.disk,
    stale: loss !== null,
    loss,
    busy: document.lock !== null,
    frameCount: frameCountOf(state.pieces),
    sampleRate: format.sampleRate,
    channelCount: format.channelCount,
    channelNames: speakerNames(format),
    container: file?.summary.container ?? 'RIFF',
    encodingLabel: file && format === document.saved.format ? file.summary.encodingLabel : encodingLabel(format),
    encoding: nearestEncoding(format),
    clipLevels: clipLevelsOf(format),
    warnings: file?.summary.warnings ?? [],
    hasUncertainAudio: document.uncertainAudio !== null,
    audioRevision: revisions.audio.of(state.pieces, format.sampleRate, format.channelCount),
    peaksRevision: document.peaksRevision,
    markersRevision: revisions.markers.of(state.markers),
    infoRevision: revisions.info.of(state.metadata, file?.summary),
    historyRevision: revisions.history.of(history, document.editCount),
    markerCount: state.markers?.count ?? 0,
    historyIndex: history.index,
    historyLength: history.length,
  };
}
