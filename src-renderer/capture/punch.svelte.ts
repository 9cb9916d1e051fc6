import type { FrameRange } from '../../src-main/api/frame-range';
import { playLeadIn, readLeadIn } from '../playback/lead-in';
import { player } from '../playback/player.svelte';
import { call, on } from '../state/bridge';
import { preferences } from '../state/preferences.svelte';
import type { Tab } from '../state/tab.svelte';
import { tabs } from '../state/tabs.svelte';
import { recorder } from './recorder.svelte';

interface Attempt {
  readonly tab: Tab;
  readonly selection: FrameRange;
  /** The step of the history that it began from. */
  readonly historyIndex: number;
  /** The document's audio once the take was over. Undefined until then. */
  readonly audioRevision?: number;
}

/** Punch and roll: a take that replaces part of a document, after a lead-in of what comes before it. */
class Punch {
  #last = $state.raw<Attempt | null>(null);
  #isRestarting = false;

  /** True during a punch, and after one until the document is edited further. */
  get canRetry(): boolean {
    const last = this.#last;
    if (!last) return false;
    if (last.audioRevision === undefined) return true;
    const { historyIndex, audioRevision, busy } = last.tab.view;
    const isOnTop = historyIndex === last.historyIndex + 1 && audioRevision === last.audioRevision;
    return (
      tabs.shown === last.tab && recorder.phase === 'idle' && !busy && (isOnTop || historyIndex === last.historyIndex)
    );
  }

  async start(tab: Tab): Promise<void> {
    player.stop();
    const selection = { ...tab.selection };
    const output = player.wakeOutput(tab);
    const attempt = { tab, selection, historyIndex: tab.view.historyIndex };
    const buffer = await tab.track(readLeadIn(tab, preferences.values.leadInSeconds));
    await recorder.schedule({ into: { documentId: tab.id, range: selection }, isPunch: true });
    if (recorder.take?.intoDocumentId !== tab.id) return;
    this.#last = attempt;

    const over = new AbortController();
    const stopListening = on('take', (take) => {
      if (!take || take.phase === 'finishing') over.abort();
      if (take) return;
      stopListening();
      this.#last = { ...attempt, audioRevision: tab.view.audioRevision };
    });
    await this.#soundFlows(over.signal);
    const atMs = await playLeadIn(output, buffer, over.signal);
    if (atMs !== null) await call('punchTake', { atMs });
  }

  /** Takes back the last punch, which may still be running, and starts it again from the same place. */
  async retry(): Promise<void> {
    if (!this.#last || this.#isRestarting) return;
    const { tab, selection, historyIndex } = this.#last;
    this.#isRestarting = true;
    try {
      await recorder.stop();
      if (tab.view.historyIndex > historyIndex) await tab.goToHistory(historyIndex);
    } finally {
      this.#isRestarting = false;
    }
    tabs.bringToFront(tab.id);
    tab.select(selection);
    await this.start(tab);
  }

  /** The lead-in must not begin before the take can hear it. */
  #soundFlows(over: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const stopListening = on('takeProgress', () => done());
      const done = (): void => resolve(stopListening());
      over.addEventListener('abort', done);
    });
  }
}

export const punch = new Punch();
