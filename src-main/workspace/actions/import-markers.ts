import { basename } from 'node:path';
import { explain } from '../../core/error';
import { AT_START } from '../../document/edits';
import { addMarkers } from '../../document/marker-edits';
import { frameCountOf } from '../../document/pieces';
import { counted } from '../../wav/error';
import type { Services } from '../services';

type Needs = Pick<Services, 'documents' | 'host' | 'notices' | 'pools'>;

export async function importMarkers(needs: Needs, id: string): Promise<void> {
  needs.documents.editable(id);
  const filters = [
    { name: 'Markers', extensions: ['txt', 'csv', 'tsv'] },
    { name: 'All Files', extensions: ['*'] },
  ];
  const [path] = await needs.host.chooseFiles({ title: 'Import Markers', filters, multiple: false });
  const name = basename(path);
  const document = needs.documents.editable(id);
  const { state } = document;
  await needs.documents.whileLocked(document, `Importing "${name}"`, async (job) => {
    const { markers, warnings } = await needs.pools.job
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
    needs.documents.commit(document, addMarkers(state, AT_START, inside), AT_START);
    const text = [`Imported ${counted(inside.length, 'marker')} from "${name}".`, ...faults].join(' ');
    needs.notices.show(faults.length > 0 ? 'warning' : 'info', text);
  });
}
