import { basename } from 'node:path';
import type { EditResult } from '../../api/document-views';
import type { FrameRange } from '../../api/frame-range';
import { Cancelled, explain, RiffleError } from '../../core/error';
import { clamped, insert, type Clip } from '../../document/edits';
import { frameCountOf, piecesOf, sourceIdsOf } from '../../document/pieces';
import { initialState, scaleMarkers } from '../../document/state';
import { planRemix } from '../../effects/remix';
import { layoutOf } from '../../render/output';
import { writableFormat, type WavFormat } from '../../wav/format';
import { NO_METADATA, type Marker } from '../../wav/metadata/model';
import type { Job } from '../../workers/jobs';
import { INCLUDE_UNCERTAIN_LABEL, type OpenDocument } from '../open-document';
import { render } from '../scratch-renderer';
import type { Clipboard, Engine } from '../services';
import { newSourceId, Source } from '../sources/source';
import { keepSource } from '../sources/source-backups';
import { loadFile } from '../sources/source-loader';
import { AUDIO_FILTERS, createDocument, showDocument } from './open';

interface Insertion {
  readonly document: OpenDocument;
  readonly selection: FrameRange;
  /** What the clip takes the place of. */
  readonly range: FrameRange;
  readonly label: string;
}

function atEnd(document: OpenDocument, selection: FrameRange, label: string): Insertion {
  const end = frameCountOf(document.state.pieces);
  return { document, selection: clamped(selection, document.state), range: { start: end, end }, label };
}

function fits(from: WavFormat, to: WavFormat): boolean {
  return from.sampleRate === to.sampleRate && from.channelCount === to.channelCount;
}

function put(engine: Engine, { document, selection, range, label }: Insertion, clip: Clip): EditResult {
  return engine.commit(document, { ...insert(document.state, range, clip, label), from: selection }, selection);
}

/** A different encoding needs nothing here: a save converts it. */
function putConverted(
  engine: Engine,
  insertion: Insertion,
  clip: Clip & { format: WavFormat },
  job: Job,
): Promise<EditResult> {
  const { document } = insertion;
  const target = document.state.format;
  const steps = { remix: planRemix(layoutOf(clip.format), layoutOf(target)), sampleRate: target.sampleRate };
  const markers = scaleMarkers(clip.markers, clip.format.sampleRate, target.sampleRate);
  return render(engine, job, { ...clip, document, steps, target }, (pieces) =>
    put(engine, insertion, { pieces, markers }),
  );
}

function clipboardOf({ clipboard, sources }: Engine): Clipboard {
  if (!clipboard) throw new RiffleError('no-clipboard', 'There is nothing to paste. Copy or cut some audio first.');
  const lostId = [...sourceIdsOf(clipboard.pieces)].find(sources.isLost);
  if (lostId !== undefined) throw sources.lostError(lostId);
  return clipboard;
}

export function paste(engine: Engine, document: OpenDocument, selection: FrameRange): EditResult | Promise<EditResult> {
  const clip = clipboardOf(engine);
  const insertion = { document, selection, range: selection, label: 'Paste' };
  if (fits(clip.format, document.state.format)) return put(engine, insertion, clip);
  engine.sources.hold(clip.heldIds);
  return engine
    .holding(document, { label: `Pasting into "${document.name}"` }, (job) =>
      putConverted(engine, insertion, clip, job),
    )
    .finally(() => engine.sources.release(clip.heldIds));
}

export function pasteAsNew(engine: Engine): void {
  const clip = clipboardOf(engine);
  const names = new Set([...engine.documents.values()].map(({ name }) => name));
  let name = 'Untitled';
  for (let count = 2; names.has(name); count++) name = `Untitled ${count}`;
  const format = writableFormat(clip.format);
  const start = { type: 'start', name, originalId: null, format } as const;
  const document = createDocument(engine, start, initialState(null, format, NO_METADATA));
  document.commit(insert(document.state, { start: 0, end: 0 }, clip, 'Paste'));
  showDocument(engine, document);
}

/** A copy, unlike a link, is safe from whatever happens to the take. With no room for one, the take is read in place. */
async function copyTake(engine: Engine, source: Source, job: Job): Promise<void> {
  try {
    await keepSource(engine, source, job, { mayLink: false });
  } catch (error) {
    if (error instanceof Cancelled || source.status !== 'ready') throw error;
    const { message } = explain(error, `copy "${source.name}" to ${engine.folder.path}`);
    engine.notify('warning', `${message} Leave "${source.name}" as it is until you have saved.`);
  }
}

/** `take` is given for a recording, with the markers that did not fit into its file. */
function insertFile(
  engine: Engine,
  insertion: Insertion,
  path: string,
  take?: { markers: readonly Marker[] },
): Promise<EditResult> {
  const { document } = insertion;
  const name = basename(path);
  return engine.holding(document, { label: `Adding "${name}" to "${document.name}"` }, async (job) => {
    const loaded = await loadFile(engine, path, job).catch((error) => Promise.reject(explain(error, `open "${name}"`)));
    return engine.sources.using(loaded.source, async (source) => {
      const { format, frameCount } = source.layout;
      if (frameCount === 0) throw new RiffleError('no-audio', `"${name}" has no audio to add.`);
      for (const warning of loaded.file.summary.warnings) engine.notify('warning', `"${name}": ${warning}`);
      const stored = loaded.wav.metadata.markers;
      const markers = stored.length === 0 && take ? take.markers : stored;
      const clip = { pieces: piecesOf(source.id, 0, frameCount), markers, format };
      if (!fits(format, document.state.format)) return putConverted(engine, insertion, clip, job);
      if (take) await copyTake(engine, source, job);
      job.throwIfCancelled();
      return put(engine, insertion, clip);
    });
  });
}

export async function appendFile(engine: Engine, id: string, selection: FrameRange): Promise<EditResult> {
  engine.editable(id);
  const [path] = await engine.host.chooseFiles({ title: 'Append File', filters: AUDIO_FILTERS, multiple: false });
  return insertFile(engine, atEnd(engine.editable(id), selection, 'Append File'), path);
}

/** The bytes go through scratch, since a journal can only name a file as the reader sees it by itself. */
export function includeUncertainAudio(engine: Engine, id: string, selection: FrameRange): Promise<EditResult> {
  const document = engine.editable(id);
  const { uncertainAudio: layout, fileSource, name } = document;
  if (!layout || !fileSource) throw new RiffleError('no-audio', `"${name}" has nothing more that might be audio.`);
  const { path, stamp } = fileSource;
  return engine.holding(document, { label: `Adding to "${name}"` }, (job) => {
    const source = engine.sources.add(new Source({ id: newSourceId(), name, origin: path, path, stamp }, layout));
    const clip = { pieces: piecesOf(source.id, 0, layout.frameCount), markers: [], format: layout.format };
    const insertion = atEnd(document, selection, INCLUDE_UNCERTAIN_LABEL);
    return engine.sources.using(source, () => putConverted(engine, insertion, clip, job));
  });
}

/** A take must not be refused because a job happens to be running, so this waits its turn. */
export async function insertRecording(
  engine: Engine,
  id: string,
  takePath: string,
  given: FrameRange,
  markers: readonly Marker[],
): Promise<EditResult> {
  const result = await engine.whenFree(id, () => {
    const document = engine.editable(id);
    const range = clamped(given, document.state);
    return insertFile(engine, { document, selection: range, range, label: 'Record' }, takePath, { markers });
  });
  await engine.documents.get(id)?.journal.flush();
  engine.host.emit('showDocument', { id, selection: result.selection });
  return result;
}
