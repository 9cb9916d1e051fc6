import type { FrameRange } from '../../src-main/api/frame-range';
import { Mapping, type Splice } from '../../src-main/api/mapping';
import { announce, notices } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import { isVisible, scrolled, xOf } from '../waveform/viewport';
import { AudioOutput } from './audio-output';
import type { PlayableTab } from './playable-tab';
import { PlaybackStream } from './playback-stream';

const AROUND_CUT_SECONDS = 1.5;
const MOST_COMMON_SAMPLE_RATE = 48_000;

/** Plays one tab at a time, and moves the playhead. */
class Player {
  /** The tab that is playing or paused. */
  tab = $state.raw<PlayableTab | null>(null);
  paused = $state(false);
  looping = $state(false);
  /** The position of the playhead. */
  frame = $state(0);
  private stream: PlaybackStream | null = null;
  private animationRequest = 0;

  /**
   * Opens the default output before any file is open, so that the first Play does not wait for the device. A device
   * that the user chose is left until it is needed, since it may not be plugged in yet.
   */
  prepareOutput(): void {
    if (!preferences.values.outputDeviceId) AudioOutput.prepare(MOST_COMMON_SAMPLE_RATE);
  }

  /** Returns the output for a tab's sample rate, opened or resumed if need be. */
  wakeOutput(tab: PlayableTab): AudioOutput {
    return AudioOutput.wake(tab.view.sampleRate, preferences.values.outputDeviceId);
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

  /** Restarts playback from the selection if this tab is playing, and stops it if the tab is paused. */
  jumpTo(tab: PlayableTab): void {
    if (this.tab !== tab) return;
    if (this.paused) this.stop();
    else this.play(tab);
  }

  /** Stops playback. Given a tab, it does so only if that tab is playing or paused. */
  stop(tab = this.tab): void {
    if (tab !== this.tab) return;
    cancelAnimationFrame(this.animationRequest);
    this.stream?.stop();
    this.stream = this.tab = null;
    this.paused = false;
  }

  togglePause(): void {
    if (!this.stream) return;
    this.paused = !this.paused;
    this.stream.setPaused(this.paused);
    if (this.paused) announce(`Paused at ${this.tab?.time(this.frame)}`);
    this.animate();
  }

  toggleLoop(): void {
    this.looping = !this.looping;
    this.stream?.requeue((frame) => frame, this.paused);
  }

  /** Moves a playing loop to the new selection, so that its edges can be set by ear. */
  followSelection(tab: PlayableTab): void {
    if (this.tab === tab && this.looping && tab.hasSelection)
      this.stream?.requeue((frame) => frame, this.paused, [tab.selection]);
  }

  /** Keeps the playhead on the same sound through an edit, and plays the edited audio from there. */
  followEdit(tab: PlayableTab, splices: readonly Splice[]): void {
    if (this.tab !== tab) return;
    const mapping = new Mapping(splices);
    const move = (frame: number): number => Math.min(mapping.follow(frame), tab.view.frameCount);
    this.frame = move(this.frame);
    this.stream?.requeue(move, this.paused);
  }

  private start(tab: PlayableTab, ranges: readonly FrameRange[], startFrame: number): void {
    this.stop();
    this.tab = tab;
    this.frame = startFrame;
    this.stream = new PlaybackStream(this.wakeOutput(tab), {
      documentId: tab.id,
      sampleRate: tab.view.sampleRate,
      ranges,
      startFrame,
      isLooping: () => this.looping,
      onEnd: () => this.stop(),
      onError: (error) => {
        this.stop();
        notices.report(error);
      },
    });
    if (preferences.values.followPlayhead) tab.reveal(startFrame);
    this.animate();
  }

  private animate(): void {
    cancelAnimationFrame(this.animationRequest);
    const { stream, tab } = this;
    if (!stream || !tab || this.paused) return;
    const { viewport, width } = tab;
    const wasVisible = isVisible(viewport, this.frame, width);
    this.frame = stream.frame;
    // Scroll by a page when the playhead leaves the screen, unless the user had scrolled away from it or is dragging.
    if (preferences.values.followPlayhead && wasVisible && !tab.dragging && !isVisible(viewport, this.frame, width)) {
      tab.show(scrolled(viewport, xOf(viewport, this.frame) - width * 0.02));
    }
    this.animationRequest = requestAnimationFrame(() => this.animate());
  }
}

export const player = new Player();
