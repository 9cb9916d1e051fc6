// The window's batch: the list of files that the user builds, and a run over it.
import { randomUUID } from 'node:crypto';
import { basename, dirname } from 'node:path';
import type { batchCalls, BatchEntry, BatchReport, BatchView } from '../../api/calls/batch-calls';
import type { Handlers, InputOf } from '../../api/call';
import { findInputs } from '../../batch/find-inputs';
import { isConversion, planBatch, type BatchItem, type Conversion } from '../../batch/plan-batch';
import { runBatch, type BatchRun } from '../../batch/run-batch';
import { RiffleError } from '../../core/error';
import { checkChain } from '../../effects/chain-file';
import { requestsOf, suggestedOptions } from '../../render/chain-options';
import { counted } from '../../wav/error';
import { Job } from '../../workers/jobs';
import { askToReplaceMany, AUDIO_FILTERS } from '../file-dialogs';
import type { WorkspaceHost } from '../host';
import type { Services } from '../services';
import { withAacPort } from '../sources/aac-relay';

type Needs = Pick<Services, 'checkDisk' | 'host' | 'jobs' | 'pools' | 'unsavedFolder'>;
type Request = InputOf<typeof batchCalls.runBatch> & { readonly inputs: string[]; readonly outputFolder: string };

export function batchHandlers(needs: Needs): Handlers<typeof batchCalls> {
  const { host, jobs } = needs;
  /** By path. */
  const entries = new Map<string, BatchEntry>();
  let outputFolder: string | null = null;
  let running: Job | null = null;
  let report: BatchReport | null = null;

  const view = (): BatchView => ({ entries: [...entries.values()], outputFolder, isRunning: running !== null, report });
  const changed = (): void => host.emit('batch', view());

  function add(path: string, isFolder: boolean, fileCount: number): void {
    entries.set(path, { key: randomUUID(), name: basename(path) || path, place: dirname(path), isFolder, fileCount });
  }

  async function addFolder(): Promise<void> {
    const folder = await host.chooseFolder({ title: 'Add Folder' });
    const found = await jobs.run({ label: `Searching "${basename(folder)}"`, documentId: null }, (job) =>
      findInputs([folder], { outputFolder: outputFolder ?? undefined }, job.part(1)),
    );
    add(folder, true, found.filter(({ problem }) => problem === undefined).length);
  }

  return {
    getBatch: view,
    async addToBatch({ kind }) {
      if (kind === 'folder') await addFolder();
      else {
        const paths = await host.chooseFiles({ title: 'Add Files', filters: AUDIO_FILTERS, multiple: true });
        for (const path of paths) add(path, false, 1);
      }
      changed();
    },
    removeFromBatch({ key }) {
      for (const [path, entry] of entries) if (key === null || key === entry.key) entries.delete(path);
      changed();
    },
    async chooseBatchFolder() {
      outputFolder = await host.chooseFolder({
        title: 'Folder for the Results',
        suggestion: outputFolder ?? undefined,
      });
      changed();
    },
    async runBatch(options) {
      if (running) throw new RiffleError('busy', 'A batch is already running. Wait for it, or stop it.');
      if (entries.size === 0 || outputFolder === null)
        throw new RiffleError('incomplete-batch', 'Add some files, and choose a folder for the results.');
      const request = { ...options, inputs: [...entries.keys()], outputFolder };
      [running, report] = [new Job(), null];
      changed();
      try {
        const described = { label: 'Processing a batch', documentId: null, mustFinish: true };
        report = await jobs.run(described, (job) => processFiles(needs, request, job), running);
      } finally {
        running = null;
        changed();
      }
    },
    cancelBatch: () => running?.cancel(),
    dismissBatchReport() {
      report = null;
      changed();
    },
  };
}

/** Asks once about the inputs that would be replaced, and once about other files. */
async function askAboutTaken(host: WorkspaceHost, items: readonly BatchItem[]): Promise<BatchRun['whenTaken']> {
  const messages = {
    input: (files: string) => `This would replace ${files} of the batch with the result, which cannot be undone.`,
    other: (files: string) => `The folder already has ${files} with the same name.`,
  };
  const replaced = new Set<Conversion['occupant']>();
  for (const occupant of ['input', 'other'] as const) {
    const paths = items.flatMap((item) => (isConversion(item) && item.occupant === occupant ? [item.output] : []));
    if (paths.length === 0) continue;
    if (await askToReplaceMany(host, messages[occupant](counted(paths.length, 'file')), paths)) replaced.add(occupant);
  }
  return ({ occupant }) => (replaced.has(occupant) ? 'replace' : 'skip');
}

async function processFiles(needs: Needs, request: Request, job: Job): Promise<BatchReport> {
  const { host, pools, unsavedFolder } = needs;
  const { effects = [], output = {} } = request.chain ? checkChain(request.chain) : {};
  const suggested = { ...output, bitrateKbps: request.bitrateKbps ?? output.bitrateKbps };
  const shared = { effects: requestsOf(effects), dither: host.preferences().dither };
  const items = await planBatch({ ...request, format: request.format ?? undefined }, job.part(0));
  const run: BatchRun = {
    items,
    whenTaken: await askAboutTaken(host, items),
    prepare: (file, { format }) => ({
      file,
      options: { ...shared, format, ...suggestedOptions(suggested, format) },
      notes: file.summary.warnings,
    }),
    onProgress: (progress) => host.emit('batchProgress', progress),
  };
  await unsavedFolder.create();
  const report = await runBatch(
    run,
    { pool: pools.batch, scratchFolder: unsavedFolder.path, withAacPort: (use) => withAacPort(host, use) },
    job.part(1),
  );
  await needs.checkDisk();
  return report;
}
