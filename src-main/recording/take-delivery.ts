// Brings a finished take into the window: as a tab of its own, or as an edit of the file that it was recorded into.
import { basename } from 'node:path';
import type { RecordingEvents, TakeRequest } from '../api/calls/recording-calls';
import type { Notice } from '../api/document-views';
import type { FrameRange } from '../api/frame-range';
import { Cancelled, explain } from '../core/error';
import type { TakeRemains } from './disk/take-writer';

export interface Punch extends TakeRemains {
  /** How far into the take the lead-in ended, by the clocks. */
  readonly punchSeconds: number;
  readonly leadInSeconds: number;
}

/** What a finished take needs from the application around it. */
export interface DeliveryHost {
  emit<Name extends keyof RecordingEvents>(name: Name, payload: RecordingEvents[Name]): void;
  notify(notice: Notice): void;
  /** Resolves to the id of its document. */
  openTake(path: string, remains: TakeRemains): Promise<string>;
  insertRecording(documentId: string, path: string, range: FrameRange, remains: TakeRemains): Promise<unknown>;
  punchIn(documentId: string, path: string, range: FrameRange, punch: Punch): Promise<unknown>;
}

export interface FinishedTake {
  readonly path: string;
  readonly remains: TakeRemains;
  readonly request: TakeRequest;
  /** Null unless the take is a punch whose lead-in has ended. */
  readonly punch: Pick<Punch, 'punchSeconds' | 'leadInSeconds'> | null;
  /** The channel that has all the sound of a stereo take, if one has. */
  readonly onlySide: number | null;
}

/** Resolves to the document's id, or to null if the user has been told why it could not be opened. */
export async function openTake(host: DeliveryHost, path: string, remains: TakeRemains): Promise<string | null> {
  try {
    return await host.openTake(path, remains);
  } catch (error) {
    host.notify({ kind: 'error', text: explain(error, `open "${basename(path)}"`).message });
    return null;
  }
}

export async function deliverTake(host: DeliveryHost, take: FinishedTake): Promise<void> {
  const { path, remains, request, punch, onlySide } = take;
  if (request.isPunch && !punch) {
    const text = `The punch was stopped in its lead-in, so the file has not changed. The take is "${basename(path)}".`;
    return host.notify({ kind: 'info', text });
  }
  if (request.into) {
    const { documentId, range } = request.into;
    try {
      if (punch) await host.punchIn(documentId, path, range, { ...remains, ...punch });
      else await host.insertRecording(documentId, path, range, remains);
      return;
    } catch (error) {
      const cause = error instanceof Cancelled ? '' : `${explain(error, 'insert the recording').message} `;
      host.notify({ kind: 'warning', text: `${cause}The recording is kept by itself as "${basename(path)}".` });
    }
  }
  const documentId = await openTake(host, path, remains);
  if (documentId && onlySide !== null) host.emit('oneSidedTake', { documentId, channel: onlySide });
}
