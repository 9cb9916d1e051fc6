import { untrack } from 'svelte';
import type { ListeningMode, MeterReading, PreviewView } from '../../src-main/api/calls/effect-calls';
import type { ChainStep } from '../../src-main/api/effect-chain';
import type { CallInput } from '../../src-main/api/ipc';
import { call, isCancelled } from '../state/bridge';
import { Latest } from '../state/latest.svelte';
import type { Tab } from '../state/tab.svelte';
import { player } from './player.svelte';
import { PreviewSource } from './preview-source';

/** Measuring starts once the controls have been still this long, since each change would start it again. */
const MEASURE_AFTER_MS = 150;
/** Up to this many samples are measured before anything is played: about five minutes of mono. */
const QUICK_SAMPLES = 15_000_000;

export interface PreviewRequest {
  readonly effects: readonly ChainStep[];
  readonly channels: readonly number[] | null;
  readonly mode: ListeningMode;
  readonly matchesLoudness: boolean;
  readonly meteredStep: number | null;
}

/** A change of any revision asks for a new plan, although the input is the same. */
interface PlanRequest {
  readonly input: CallInput<'planPreview'>;
  readonly revisions: readonly number[];
}

/** While the component that made it lives, a tab plays through the effects that `request` gives. */
export class EffectPreview {
  /** Why the effects cannot run as they are set. */
  problem = $state('');
  reading = $state.raw<MeterReading | null>(null);
  /** Rises with each measurement, which calls for a new plan. */
  private measuredCount = $state(0);
  private match = $state.raw({ effectDb: 0, bypassDb: 0 });
  private readonly plan: Latest<PlanRequest, PreviewView>;

  constructor(
    private readonly tab: Tab,
    request: () => PreviewRequest,
  ) {
    const { id } = tab;
    const wanted = (): PlanRequest | null => {
      const { effects, channels } = request();
      const selection = tab.hasSelection ? tab.selection : { start: 0, end: 0 };
      const input = { id, selection, effects: [...effects], channels };
      return tab.view.stale ? null : { input, revisions: [tab.view.audioRevision, this.measuredCount] };
    };
    const plan = (this.plan = new Latest(wanted, ({ input }) => this.planWith(input), this.report));

    const listening = $derived.by(() => {
      const { mode, matchesLoudness, meteredStep } = request();
      const gainDb = matchesLoudness && mode !== 'removed' ? this.match[`${mode}Db`] : 0;
      return JSON.stringify({ mode, gainDb, meteredStep });
    });
    const source = $derived(plan.result && new PreviewSource(id, plan.result, JSON.parse(listening)));
    $effect(() => {
      const current = source ?? null;
      untrack(() => player.setPreview(tab, current));
    });
    $effect(() => {
      const reading = player.tab === tab && !player.paused ? source?.readingAt(player.frame) : null;
      if (reading !== undefined) this.reading = reading;
    });

    const isWorthMeasuring = $derived(player.tab === tab || this.sampleCount <= QUICK_SAMPLES);
    const unmeasuredId = $derived(plan.result && !plan.result.isMeasured ? plan.result.previewId : null);
    this.whenStill(
      () => (isWorthMeasuring ? unmeasuredId : null),
      (previewId) => call('measurePreview', { id, previewId }).then(() => void this.measuredCount++),
    );
    const matchesLoudness = $derived(request().matchesLoudness);
    this.whenStill(
      () => (matchesLoudness && plan.result ? plan.result.previewId : null),
      async (previewId) => void (this.match = await call('matchLoudness', { id, previewId })),
    );

    $effect(() => () => {
      if (player.auditioning) player.stop(tab);
      player.setPreview(tab, null);
      call('endPreview', { id }).catch(this.report);
    });
  }

  get notes(): readonly string[] {
    return this.plan.result?.isMeasured ? this.plan.result.notes : [];
  }

  /** What is heard is not yet what Apply would give. */
  get isMeasuring(): boolean {
    return this.plan.result?.isMeasured === false && !this.problem;
  }

  private get sampleCount(): number {
    const { hasSelection, selection, view } = this.tab;
    return (hasSelection ? selection.end - selection.start : view.frameCount) * view.channelCount;
  }

  private async planWith(input: CallInput<'planPreview'>): Promise<PreviewView> {
    const view = await call('planPreview', input);
    this.problem = '';
    return view;
  }

  /** Runs `work` for a preview that has stayed the current one for a moment. */
  private whenStill(previewId: () => number | null, work: (previewId: number) => Promise<void>): void {
    const current = $derived(previewId());
    $effect(() => {
      const wanted = current;
      if (wanted === null) return;
      const report = (error: unknown): void =>
        wanted === this.plan.result?.previewId ? this.report(error) : undefined;
      const timer = setTimeout(() => work(wanted).catch(report), MEASURE_AFTER_MS);
      return () => clearTimeout(timer);
    });
  }

  private readonly report = (error: unknown): void => {
    if (!isCancelled(error)) this.problem = error instanceof Error ? error.message : String(error);
  };
}
