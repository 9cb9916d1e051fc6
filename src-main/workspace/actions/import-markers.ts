import { basename } from 'node:path';
import { explain, RiffleError } from '../../core/error';
import { safeFileName } from '../../core/file-name';
import { addMarkers } from '../../document/marker-edits';
import { listMarkers } from '../../document/markers';
import { frameCountOf } from '../../document/pieces';
import { counted } from '../../wav/error';
import type { Engine } from '../services';
import { besideDocument } from './export';
import { chooseDestination, stemOf, writeFile } from '../replace-file';

const FILTERS = {
  labels: { name: 'Label Text', extensions: ['txt'] },
  csv: { name: 'CSV', extensions: ['csv'] },
};

export async function exportMarkers(engine: Engine, id: string, format: keyof typeof FILTERS): Promise<void> {
  const document = engine.document(id);
  const markers = listMarkers(document.state.markers);
  const { sampleRate } = document.state.format;
  if (markers.length === 0) throw new RiffleError('no-markers', `"${document.name}" has no markers to export.`);
  const suggestion = besideDocument(document, safeFileName(stemOf(document), FILTERS[format].extensions[0]));
  const destination = await chooseDestination(engine, 'Export Markers', suggestion, FILTERS[format]);
  const name = basename(destination.path);
  await engine.jobs.run({ label: `Exporting "${name}"`, documentId: id, mustFinish: true }, (job) =>
    writeFile(engine, job, destination, {
      write: (fd) => engine.pools.job.run('writeMarkerFile', { fd, markers, sampleRate, format }),
    }),
  );
  engine.notify('info', `Exported ${counted(markers.length, 'marker')} to "${name}".`);
}

export async function importMarkers(engine: Engine, id: string): Promise<void> {
  engine.editable(id);
  const filters = [
    { name: 'Markers', extensions: ['txt', 'csv', 'tsv'] },
    { name: 'All Files', extensions: ['*'] },
  ];
  const [path] = await engine.host.chooseFiles({ title: 'Import Markers', filters, multiple: false });
  const name = basename(path);
  const document = engine.editable(id);
  const { state } = document;
  await engine.holding(document, { label: `Importing "${name}"` }, async (job) => {
    const { markers, warnings } = await engine.pools.job
      .run('readMarkerFile', { path, sampleRate: state.format.sampleRate })
      .catch((error) => Promise.reject(explain(error, `read "${name}"`)));
    job.throwIfCancelled();
    const frameCount = frameCountOf(state.pieces);
    const inside = markers.filter(({ start }) => start <= frameCount);
    const cutCount = inside.filter(({ start, length }) => start + length > frameCount).length;
    const faults = [
      ...warnings,
      ...(inside.length < markers.length
        ? [`Left out ${markers.length - inside.length} past the end of the audio.`]
        : []),
      ...(cutCount > 0 ? [`Cut ${counted(cutCount, 'region')} short at the end of the audio.`] : []),
    ];
    const cursor = { start: 0, end: 0 };
    engine.commit(document, addMarkers(state, cursor, inside), cursor);
    const text = [`Imported ${counted(inside.length, 'marker')} from "${name}".`, ...faults].join(' ');
    engine.notify(faults.length > 0 ? 'warning' : 'info', text);
  });
}
