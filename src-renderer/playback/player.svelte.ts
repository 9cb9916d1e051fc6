import type { FrameRange } from '../../src-main/api/frame-range';
import { Mapping, type Splice } from '../../src-main/api/mapping';
import { announce, notices } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import { isVisible, scrolled, xOf } from '../waveform/viewport';
import { Output } from './output';
import type { PlayableTab } from './playable-tab';
import { Run } from './run';

const AROUND_CUT_SECONDS = 1.5;
const MOST_COMMON_SAMPLE_RATE = 48_000;

/** The transport. */
class Player {
  /** The document that is playing or paused. */
  tab = $state.raw<PlayableTab | null>(null);
  paused = $state(false);
  looping = $state(false);
  frame = $state(0);
  private run: Run | null = null;
  private frameRequest = 0;

  /**
   * Opens the default output before any file is open, so that the first Play does not wait for the device. A device
   * that the user chose is left until it is needed, since it may not be plugged in yet.
   */
  prepareOutput(): void {
    if (!preferences.values.outputDeviceId) Output.prepare(MOST_COMMON_SAMPLE_RATE);
  }

  output(tab: PlayableTab): Output {
    return Output.ready(tab.view.sampleRate, preferences.values.outputDeviceId);
  }

  /** Plays the selection, or from the cursor to the end. A loop with no selection is the whole file. */
  play(tab: PlayableTab): void {
    const { selection, view } = tab;
    if (tab.hasSelection) this.start(tab, [selection], selection.start);
    else this.start(tab, [{ start: 0, end: view.frameCount }], selection.start < view.frameCount ? selection.start : 0);
  }

  /** Plays what deleting the selection would leave on both sides of it. */
  playAcrossCut(tab: PlayableTab): void {
    const { start, end } = tab.selection;
    const around = Math.round(AROUND_CUT_SECONDS * tab.view.sampleRate);
    const before = { start: Math.max(0, start - around), end: start };
    this.start(tab, [before, { start: end, end: Math.min(tab.view.frameCount, end + around) }], before.start);
  }

  /** If the document is playing, goes on from its selection. */
  jumpTo(tab: PlayableTab): void {
    if (this.tab !== tab) return;
    if (this.paused) this.stop();
    else this.play(tab);
  }

  /** With a tab, stops only if that is the one playing. */
  stop(tab = this.tab): void {
    if (tab !== this.tab) return;
    cancelAnimationFrame(this.frameRequest);
    this.run?.stop();
    this.run = this.tab = null;
    this.paused = false;
  }

  togglePause(): void {
    if (!this.run) return;
    this.paused = !this.paused;
    this.run.setPaused(this.paused);
    if (this.paused) announce(`Paused at ${this.tab?.time(this.frame)}`);
    this.animate();
  }

  toggleLoop(): void {
    this.looping = !this.looping;
    this.run?.divert((frame) => frame, this.paused);
  }

  /** A loop follows the selection, so that its edges can be set by ear. */
  followSelection(tab: PlayableTab): void {
    if (this.tab === tab && this.looping && tab.hasSelection)
      this.run?.divert((frame) => frame, this.paused, [tab.selection]);
  }

  followEdit(tab: PlayableTab, splices: readonly Splice[]): void {
    if (this.tab !== tab) return;
    const mapping = new Mapping(splices);
    const move = (frame: number): number => Math.min(mapping.follow(frame), tab.view.frameCount);
    this.frame = move(this.frame);
    this.run?.divert(move, this.paused);
  }

  private start(tab: PlayableTab, ranges: readonly FrameRange[], from: number): void {
    this.stop();
    this.tab = tab;
    this.frame = from;
    this.run = new Run(this.output(tab), {
      documentId: tab.id,
      sampleRate: tab.view.sampleRate,
      ranges,
      from,
      isLooping: () => this.looping,
      onEnd: () => this.stop(),
      onError: (error) => {
        this.stop();
        notices.report(error);
      },
    });
    if (preferences.values.followPlayhead) tab.reveal(from);
    this.animate();
  }

  private animate(): void {
    cancelAnimationFrame(this.frameRequest);
    const { run, tab } = this;
    if (!run || !tab || this.paused) return;
    const { viewport, width } = tab;
    const wasInSight = isVisible(viewport, this.frame, width);
    this.frame = run.frame;
    // The view turns its page only while the user is watching the playhead, and never under a drag.
    if (preferences.values.followPlayhead && wasInSight && !tab.dragging && !isVisible(viewport, this.frame, width)) {
      tab.show(scrolled(viewport, xOf(viewport, this.frame) - width * 0.02));
    }
    this.frameRequest = requestAnimationFrame(() => this.animate());
  }
}

export const player = new Player();
