import { basename } from 'node:path';
import { TIMECODE_RATES, type TimecodeRate } from '../../api/time/timecode';
import { codePageLabel, type CodePage } from '../../core/code-pages';
import { errorCode, errorMessage, explain } from '../../core/error';
import { AT_START } from '../../document/edits';
import { addMarkers } from '../../document/marker-edits';
import { listMarkers } from '../../document/markers';
import { frameCountOf } from '../../document/pieces';
import { fitMarkers, newMarkers, type FileMarker } from '../../formats/markers/fit';
import type { MarkerTarget } from '../../formats/markers/target';
import type { TextSample } from '../../formats/markers/text-encoding';
import { counted } from '../../wav/error';
import type { WorkspaceHost } from '../host';
import type { Services } from '../services';

type Needs = Pick<Services, 'documents' | 'host' | 'notices' | 'pools'>;

/** A system dialog has room for only a few buttons. */
const ANSWERS_AT_ONCE = 4;

export async function importMarkers(needs: Needs, id: string): Promise<void> {
  needs.documents.editable(id);
  const filters = [
    { name: 'Markers', extensions: ['txt', 'csv', 'tsv', 'cue'] },
    { name: 'All Files', extensions: ['*'] },
  ];
  const [path] = await needs.host.chooseFiles({ title: 'Import Markers', filters, multiple: false });
  const name = basename(path);
  const document = needs.documents.editable(id);
  const { state } = document;
  await needs.documents.whileLocked(document, `Importing "${name}"`, async (job) => {
    const frameCount = frameCountOf(state.pieces);
    const read = await readWithAnswers(needs, path, {
      sampleRate: state.format.sampleRate,
      frameCount,
      timeReference: state.metadata.timeReference,
      timecodeRate: state.metadata.timecodeRate,
      audioName: document.name,
    });
    job.throwIfCancelled();
    const inside = fitMarkers(read.markers, frameCount);
    const added = newMarkers(inside.markers, listMarkers(state.markers));
    const knownCount = inside.markers.length - added.length;
    const known = knownCount > 0 ? [`The audio already had ${counted(knownCount, 'other')}.`] : [];
    const faults = [...read.warnings, ...inside.warnings];
    needs.documents.commit(document, addMarkers(state, AT_START, added), AT_START);
    const text = [`Imported ${counted(added.length, 'marker')} from "${name}".`, ...known, ...faults].join(' ');
    needs.notices.show(faults.length > 0 ? 'warning' : 'info', text);
  });
}

/** Reads the file again after each question that it leaves open: its frame rate, and its code page. */
async function readWithAnswers(
  needs: Needs,
  path: string,
  target: MarkerTarget,
): Promise<{ markers: FileMarker[]; warnings: string[] }> {
  const name = basename(path);
  let read;
  try {
    read = await needs.pools.job.run('readMarkerFile', { path, ...target });
  } catch (error) {
    if (errorCode(error) !== 'needs-frame-rate') throw explain(error, `read "${name}"`);
    return readWithAnswers(needs, path, {
      ...target,
      chosenRate: await askRate(needs.host, name, errorMessage(error)),
    });
  }
  if (read.samples.length === 0) return read;
  return readWithAnswers(needs, path, { ...target, codePage: await askCodePage(needs.host, name, read.samples) });
}

function askRate(host: WorkspaceHost, name: string, problem: string): Promise<TimecodeRate> {
  // Drop frame shows in the timecode itself, so it comes last.
  const rates = [...TIMECODE_RATES].sort((a, b) => Number(a.isDropFrame) - Number(b.isDropFrame));
  const detail = problem.replace(/ Add a first line.*$/, ' Choose the rate of the video that it was made for.');
  return choose(
    host,
    `What is the frame rate of "${name}"?`,
    rates,
    ({ label }) => label,
    () => detail,
  );
}

async function askCodePage(host: WorkspaceHost, name: string, samples: readonly TextSample[]): Promise<CodePage> {
  const labelOf = ({ codePage }: TextSample): string => codePageLabel(codePage);
  const detailOf = (shown: readonly TextSample[]): string =>
    [
      'The file is not Unicode. Its text could be:',
      '',
      ...shown.map((each) => `${labelOf(each)}: ${each.sample}`),
    ].join('\n');
  return (await choose(host, `Which text encoding does "${name}" use?`, samples, labelOf, detailOf)).codePage;
}

/** Offers a few choices at a time, and goes round them until one is taken. */
async function choose<Choice>(
  host: WorkspaceHost,
  message: string,
  choices: readonly Choice[],
  labelOf: (choice: Choice) => string,
  detailOf: (shown: readonly Choice[]) => string,
): Promise<Choice> {
  const more = choices.length > ANSWERS_AT_ONCE ? ['Others…'] : [];
  for (let first = 0; ; first = first + ANSWERS_AT_ONCE < choices.length ? first + ANSWERS_AT_ONCE : 0) {
    const shown = choices.slice(first, first + ANSWERS_AT_ONCE);
    const answer = await host.ask({ message, detail: detailOf(shown), answers: [...shown.map(labelOf), ...more] });
    if (answer < shown.length) return shown[answer];
  }
}
