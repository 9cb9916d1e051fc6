import type { DocumentView, JobView } from '../../src-main/api/document-views';
import type { TabView } from '../../src-main/api/tab-view';
import { recorder } from '../capture/recorder.svelte';
import { player } from '../playback/player.svelte';
import { call, on } from './bridge';
import { Tab } from './tab.svelte';

/** Stands for the running take among the ids of the tabs. */
export const TAKE_TAB = 'take';

/**
 * The page's copy of the main process's workspace: open documents, running jobs and whether there is
 * audio to paste.
 */
class Tabs {
  list = $state.raw<readonly Tab[]>([]);
  jobs = $state.raw<readonly JobView[]>([]);
  hasClipboard = $state(false);
  private frontId = $state<string | null>(null);
  /** The take that the user has turned away from, to a document. */
  private leftTakeId = $state<number | null>(null);

  readonly front: Tab | undefined = $derived(this.list.find(({ id }) => id === this.frontId) ?? this.list.at(-1));

  /** The ids of the tabs from left to right. A take that is going into a document has that document's tab. */
  readonly order: readonly string[] = $derived([
    ...this.list.map(({ id }) => id),
    ...(recorder.take?.intoDocumentId === null ? [TAKE_TAB] : []),
  ]);

  /** Whether Space, P and M act on the take. The document that a take is going into shows the take, and cannot be edited. */
  get isTakeInFront(): boolean {
    const { take, phase } = recorder;
    if (!take) return phase !== 'idle';
    return take.id !== this.leftTakeId || !this.front || this.front.id === take.intoDocumentId;
  }

  /** The id of the selected tab. */
  get selectedId(): string {
    if (recorder.take && this.isTakeInFront) return recorder.take.intoDocumentId ?? TAKE_TAB;
    return this.front?.id ?? '';
  }

  /** The document on screen. There is none while the recording view is shown. */
  get shown(): Tab | undefined {
    return recorder.take && this.isTakeInFront ? undefined : this.front;
  }

  async init(): Promise<void> {
    on('document', (view) => this.receive(view));
    on('documentClosed', ({ id }) => this.remove(id));
    on('jobs', (jobs) => (this.jobs = jobs));
    on('clipboard', ({ hasClipboard }) => (this.hasClipboard = hasClipboard));
    on('showDocument', ({ id, selection }) => {
      this.bringToFront(id);
      if (selection) this.front?.select(selection);
    });
    on('oneSidedTake', ({ documentId, channel }) => {
      const tab = this.list.find(({ id }) => id === documentId);
      if (tab) tab.onlySide = channel;
    });
    on('tabView', ({ id, view }) => this.restoreView(id, view));
    const [views, { documents, jobs, hasClipboard }] = await Promise.all([
      call('getTabViews', {}),
      call('listDocuments', {}),
    ]);
    for (const view of documents) this.receive(view);
    // A file that was opened while the page loaded may have been announced before those that were already open.
    const placeOf = (tab: Tab): number => documents.findIndex(({ id }) => id === tab.id);
    this.list = [...this.list].sort((a, b) => placeOf(a) - placeOf(b));
    for (const [id, view] of Object.entries(views)) this.restoreView(id, view);
    this.jobs = jobs;
    this.hasClipboard = hasClipboard;
  }

  bringToFront(id: string): void {
    if (player.tab?.id !== id) player.stop();
    this.leftTakeId = id === TAKE_TAB ? null : (recorder.take?.id ?? null);
    if (id !== TAKE_TAB) this.frontId = id;
  }

  /** Switches to the next tab (1) or the previous one (-1), wrapping at the ends. */
  step(by: number): void {
    const { order } = this;
    if (order.length > 0) this.bringToFront(order[(order.indexOf(this.selectedId) + by + order.length) % order.length]);
  }

  private restoreView(id: string, view: TabView): void {
    const tab = this.list.find((each) => each.id === id);
    if (tab) tab.tabView = view;
  }

  private receive(view: DocumentView): void {
    const tab = this.list.find(({ id }) => id === view.id);
    if (!tab) {
      this.list = [...this.list, new Tab(view, (edited, splices) => player.followEdit(edited, splices))];
      return;
    }
    if (view.sampleRate !== tab.view.sampleRate || view.stale) player.stop(tab);
    tab.update(view);
  }

  private remove(id: string): void {
    const index = this.list.findIndex((tab) => tab.id === id);
    if (index < 0) return;
    player.stop(this.list[index]);
    this.list = this.list.filter((tab) => tab.id !== id);
    if (this.frontId === id) this.frontId = this.list[index]?.id ?? null;
  }
}

export const tabs = new Tabs();
