import { tmpdir } from 'node:os';
import type { BatchReport } from '../../api/calls/batch-calls';
import type { ExportFormat } from '../../api/document-views';
import type { BatchOperations } from '../../batch/convert-item';
import { isConversion, planBatch } from '../../batch/plan-batch';
import { runBatch, type BatchRun } from '../../batch/run-batch';
import { errorCode, errorMessage, RiffleError } from '../../core/error';
import { DEFAULT_BATCH_TEMPLATE } from '../../core/file-name';
import { terminalText } from '../../core/terminal-text';
import type { OutputOptions } from '../../render/write/plan-output';
import { BATCH_THREAD_COUNT, WorkerPool } from '../../workers/worker-pool';
import { WORKER_PATH, type Context } from '../command';
import { inputOptions } from '../input-options';
import { outputOptions } from '../output-options';
import { prepareInput } from '../prepare-input';
import { readProcessing } from '../processing';
import type { Invocation } from '../syntax';
import { usageError } from '../usage-error';

/** Every option is checked before the first file is written. Each output is printed once it is whole. */
export async function batch(
  { operands: [outputFolder, ...inputs], options }: Invocation<'batch'>,
  { task, print, note }: Context,
): Promise<void> {
  const processing = await readProcessing(options);
  const request = {
    inputs,
    outputFolder,
    template: options.name ?? DEFAULT_BATCH_TEMPLATE,
    format: options.format,
    includesRaw: options.raw !== undefined,
  };
  const items = await planBatch(request, task).catch((error) => {
    throw errorCode(error) === 'bad-template' ? usageError(errorMessage(error)) : error;
  });
  const settings = {} as Record<ExportFormat, OutputOptions>;
  for (const { format } of items.filter(isConversion))
    settings[format] ??= await outputOptions(format, options, processing);

  const run: BatchRun = {
    items,
    reading: inputOptions(options),
    async prepare(opened, { input, format }) {
      const { file, range, notes } = await prepareInput(opened, input, options);
      return { file, notes, options: { ...settings[format], range } };
    },
    whenTaken({ output, occupant }) {
      if (options.force) return 'replace';
      if (occupant === 'other') return { problem: `"${output}" already exists. Add --force to replace it.` };
      return { problem: 'Its result would replace it. Choose another DIR or --name, or add --force to replace it.' };
    },
    onWritten: ({ output }) => print(terminalText(output)),
    onFailure: ({ input, reason }) => note(`${input}: ${reason}`),
  };
  const pool = new WorkerPool<BatchOperations>(WORKER_PATH, { maxThreads: BATCH_THREAD_COUNT, minThreads: 0 });
  const report = await runBatch(run, { pool, scratchFolder: tmpdir() }, task).finally(() => pool.dispose());
  noteLines(report).forEach(note);
  if (report.failures.length > 0 && !report.isCancelled) throw new RiffleError('batch-failed', report.summary);
  note(report.summary);
}

/** A note that is true of every written file is given once. */
function noteLines({ notes, writtenCount }: BatchReport): string[] {
  return notes.flatMap(({ text, inputs }) =>
    (inputs.length === writtenCount && writtenCount > 1 ? ['Every file'] : inputs).map((input) => `${input}: ${text}`),
  );
}
