import { basename } from 'node:path';
import { RiffleError } from '../../core/error';
import { safeFileName } from '../../core/file-name';
import { listMarkers } from '../../document/markers';
import { counted } from '../../wav/error';
import { besideDocument, chooseDestination, stemOf } from '../file-dialogs';
import type { Services } from '../services';

type Needs = Pick<Services, 'documents' | 'host' | 'jobs' | 'notices' | 'pools' | 'replacer'>;

const FILTERS = {
  labels: { name: 'Label Text', extensions: ['txt'] },
  csv: { name: 'CSV', extensions: ['csv'] },
};

export async function exportMarkers(needs: Needs, id: string, format: keyof typeof FILTERS): Promise<void> {
  const document = needs.documents.get(id);
  const markers = listMarkers(document.state.markers);
  const { sampleRate } = document.state.format;
  if (markers.length === 0) throw new RiffleError('no-markers', `"${document.name}" has no markers to export.`);
  const suggestion = besideDocument(document, safeFileName(stemOf(document), FILTERS[format].extensions[0]));
  const destination = await chooseDestination(needs.host, 'Export Markers', suggestion, FILTERS[format]);
  const name = basename(destination.path);
  await needs.jobs.run({ label: `Exporting "${name}"`, documentId: id, mustFinish: true }, (job) =>
    needs.replacer.write(destination, job, ({ fd }) =>
      needs.pools.job.run('writeMarkerFile', { fd, markers, sampleRate, format }),
    ),
  );
  needs.notices.show('info', `Exported ${counted(markers.length, 'marker')} to "${name}".`);
}
