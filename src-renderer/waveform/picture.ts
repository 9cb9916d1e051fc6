import type { DocumentView, PeaksView } from '../../src-main/api/document-views';
import type { FrequencyAxis, SpectrogramShape, SpectrogramView } from '../../src-main/api/spectrogram';
import { call } from '../state/bridge';
import type { ChannelSpan } from './lanes';
import { frameAt, type Viewport } from './viewport';

/** Closer than this, single samples are drawn. */
const LEAST_FRAMES_PER_COLUMN = 0.5;
/** Requests reach past the screen in steps of this many columns, so that most scrolling needs none. */
const MARGIN_COLUMNS = 128;
const MOST_SPECTRUM_COLUMNS = 1400;
const MOST_SPECTRUM_ROWS = 1024;
/**
 * The height is rounded to a multiple of this, so that what has been refined outlasts a small change of size. It is
 * rounded down, since a picture that had to be shrunk would lose tones that are one row high.
 */
const SPECTRUM_ROW_STEP = 48;

export interface Columns {
  readonly firstColumn: number;
  readonly columnCount: number;
  readonly framesPerColumn: number;
}

/** One screen of audio, in the form that suits the zoom. The revisions make it a new request after a change. */
export type PictureRequest = Columns &
  ChannelSpan & { readonly id: string; readonly audioRevision: number } & (
    | { readonly kind: 'peaks'; readonly peaksRevision: number; readonly urgent: boolean }
    | { readonly kind: 'samples' }
    | ({ readonly kind: 'spectrum'; readonly round: number } & SpectrogramShape)
  );

export type Picture = Columns &
  ChannelSpan &
  (
    | { readonly kind: 'peaks'; readonly peaks: PeaksView }
    | { readonly kind: 'samples'; readonly samples: Float32Array }
    | ({ readonly kind: 'spectrum' } & SpectrogramShape & SpectrogramView)
  );

export type Spectrum = Extract<Picture, { kind: 'spectrum' }>;

export interface Shot {
  readonly document: DocumentView;
  readonly viewport: Viewport;
  readonly width: number;
  readonly ratio: number;
  readonly span: ChannelSpan;
}

function columnsAround({ viewport, width, document }: Shot, framesPerColumn: number, step = MARGIN_COLUMNS): Columns {
  const columnAt = (frame: number): number => frame / framesPerColumn;
  const firstColumn = Math.max(0, (Math.floor(columnAt(viewport.start) / step) - 1) * step);
  const end = (Math.ceil(columnAt(frameAt(viewport, width)) / step) + 1) * step;
  const columnCount = Math.max(1, Math.min(end, Math.ceil(columnAt(document.frameCount))) - firstColumn);
  return { firstColumn, columnCount, framesPerColumn };
}

export function waveformRequest(shot: Shot, urgent: boolean): PictureRequest {
  const { id, audioRevision, peaksRevision } = shot.document;
  const common = { id, audioRevision, ...shot.span };
  const framesPerColumn = shot.viewport.framesPerPixel / shot.ratio;
  return framesPerColumn < LEAST_FRAMES_PER_COLUMN
    ? { kind: 'samples', ...common, ...columnsAround(shot, 1) }
    : { kind: 'peaks', peaksRevision, urgent, ...common, ...columnsAround(shot, framesPerColumn) };
}

/** A new `round` asks for the same screen again, which refines it. */
export function spectrumRequest(
  shot: Shot,
  height: number,
  settings: FrequencyAxis & Pick<SpectrogramShape, 'windowFrames'>,
  round: number,
): PictureRequest {
  const { id, audioRevision } = shot.document;
  const framesPerColumn = Math.max(1, shot.viewport.framesPerPixel * Math.max(1, shot.width / MOST_SPECTRUM_COLUMNS));
  const rows = Math.min(MOST_SPECTRUM_ROWS, Math.max(1, Math.floor(height / SPECTRUM_ROW_STEP)) * SPECTRUM_ROW_STEP);
  const rowCount = Math.floor(rows / shot.span.channelCount);
  return {
    kind: 'spectrum',
    id,
    audioRevision,
    round,
    rowCount,
    ...settings,
    ...shot.span,
    ...columnsAround(shot, framesPerColumn, 32),
  };
}

export async function loadPicture(request: PictureRequest): Promise<Picture> {
  const { id, firstColumn, columnCount, framesPerColumn, firstChannel, channelCount } = request;
  const place = { firstColumn, columnCount, framesPerColumn, firstChannel, channelCount };
  switch (request.kind) {
    case 'peaks':
      return { kind: 'peaks', ...place, peaks: await call('getPeaks', { id, ...place, urgent: request.urgent }) };
    case 'samples': {
      const frames = { start: firstColumn, frameCount: columnCount };
      return {
        kind: 'samples',
        ...place,
        samples: await call('getSamples', { id, ...frames, firstChannel, channelCount }),
      };
    }
    case 'spectrum': {
      const { rowCount, scale, lowHz, highHz, windowFrames } = request;
      const shape = { ...place, rowCount, scale, lowHz, highHz, windowFrames };
      return { kind: 'spectrum', ...shape, ...(await call('getSpectrogram', { id, ...shape })) };
    }
  }
}

/** The part of the screen, from 0 to 1, that a picture has something for. */
export function coverage(picture: Columns, viewport: Viewport, width: number): number {
  const start = Math.max(viewport.start, picture.firstColumn * picture.framesPerColumn);
  const end = Math.min(frameAt(viewport, width), (picture.firstColumn + picture.columnCount) * picture.framesPerColumn);
  return Math.max(0, end - start) / (width * viewport.framesPerPixel);
}
