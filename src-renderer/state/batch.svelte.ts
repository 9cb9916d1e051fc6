import type { BatchProgress, BatchView } from '../../src-main/api/calls/batch-calls';
import type { ExportFormat } from '../../src-main/api/document-views';
import type { EffectChain } from '../../src-main/api/effect-chain';
import { call, on } from './bridge';
import { dialogs } from './dialogs.svelte';
import { notices } from './notices.svelte';
import { preferences } from './preferences.svelte';

/** The page's copy of the batch, and the choices in its dialog, which last while Riffle runs. */
class Batch {
  view = $state.raw<BatchView>({ entries: [], outputFolder: null, isRunning: false, report: null });
  /** Null until the first file is under way. */
  progress = $state.raw<BatchProgress | null>(null);
  chain = $state.raw<EffectChain | null>(null);
  /** Null keeps each file's own. */
  format = $state<ExportFormat | null>(null);
  chosenKbps = $state<number>();
  template = $state('{name}');

  /** Undefined unless every file is written as MP3 or Opus. */
  get bitrateKbps(): number | undefined {
    if (this.format !== 'mp3' && this.format !== 'opus') return undefined;
    return this.chosenKbps ?? this.chain?.output?.bitrateKbps ?? preferences.values[`${this.format}BitrateKbps`];
  }

  /** Also takes up the format that the chain suggests. */
  useChain(chain: EffectChain | null): void {
    this.chain = chain;
    if (chain?.output?.format) this.useFormat(chain.output.format);
  }

  useFormat(format: ExportFormat | null): void {
    [this.format, this.chosenKbps] = [format, undefined];
  }

  async run(): Promise<void> {
    const { chain, format, bitrateKbps, template } = this;
    this.progress = null;
    await call('runBatch', { chain, format, bitrateKbps, template });
    const { report } = await call('getBatch', {});
    if (!report || dialogs.open?.kind === 'batch') return;
    notices.show(
      report.failures.length > 0 ? 'warning' : 'info',
      `${report.summary} File > Batch Process has the report.`,
    );
  }
}

export const batch = new Batch();
on('batch', (view) => (batch.view = view));
on('batchProgress', (progress) => (batch.progress = progress));
