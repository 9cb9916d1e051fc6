import type { DocumentView } from '../api/document-views';
import type { Clocks } from '../api/time/time-display';
import { codePageLabel, isNotableGuess } from '../core/code-pages';
import { clipLevelsOf } from '../render/measure';
import { frameCountOf } from '../document/pieces';
import type { DocumentState } from '../document/state';
import { encodingLabel, nearestEncoding } from '../wav/format';
import { startTimeOf } from '../wav/metadata/start-time';
import { SECONDS_PER_DAY } from '../wav/metadata/timestamp';
import { channelNames } from '../wav/speakers';
import type { OpenDocument } from './open-document';

/** The view is sent after every change, and a lane has no room for more. */
const MAX_NAME_LENGTH = 80;

/** Timecode goes by the time reference, which need not be the time of day. */
function clocksOf({ metadata, format: { sampleRate } }: DocumentState): Clocks {
  const { seconds = 0, timeExpansion = 1 } = startTimeOf(metadata, sampleRate) ?? {};
  const timeOfDay = seconds - SECONDS_PER_DAY * Math.floor(seconds / SECONDS_PER_DAY);
  return {
    timeOfDay,
    timeExpansion,
    timecode: metadata.timeReference === null ? timeOfDay : metadata.timeReference / sampleRate,
  };
}

/** A document as the window sees it. */
export function viewOf(document: OpenDocument): DocumentView {
  const { state, history, file, revisions, loss } = document;
  const { format, metadata } = state;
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
    channelNames: channelNames(format, metadata.tracks).map((name) => name.slice(0, MAX_NAME_LENGTH)),
    hasTrackNames: metadata.tracks.some(({ name }) => name !== ''),
    clocks: clocksOf(state),
    timecodeRate: metadata.timecodeRate,
    guessedTextEncoding:
      document.hasLegacyText && isNotableGuess(metadata.textEncoding)
        ? codePageLabel(metadata.textEncoding.codePage)
        : null,
    container: file?.summary.container ?? 'RIFF',
    encodingLabel: file && format === document.saved.format ? file.summary.encodingLabel : encodingLabel(format),
    encoding: nearestEncoding(format),
    clipLevels: clipLevelsOf(format),
    warnings: file?.summary.warnings ?? [],
    hasUncertainAudio: document.uncertainAudio !== null,
    raw: file?.raw ?? null,
    mayBeLowAligned: document.lowAlignedAudio !== null,
    audioRevision: revisions.audio.of(state.pieces, format.sampleRate, format.channelCount),
    peaksRevision: document.peaksRevision,
    markersRevision: revisions.markers.of(state.markers),
    infoRevision: revisions.info.of(metadata, format, file?.summary),
    historyRevision: revisions.history.of(history, document.editCount),
    markerCount: state.markers?.count ?? 0,
    historyIndex: history.index,
    historyLength: history.length,
  };
}
