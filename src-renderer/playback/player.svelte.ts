import { untrack } from 'svelte';
import type { FrameRange } from '../../src-main/api/frame-range';
import { Mapping, type Splice } from '../../src-main/api/mapping';
import { announce, notices } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import { isVisible, scrolled, xOf } from '../waveform/viewport';
import { AudioOutput } from './audio-output';
import { OutputReadings } from './output-readings.svelte';
import type { PlayableTab } from './playable-tab';
import { documentSource, type PlaybackSource } from './playback-source';
import { PlaybackStream } from './playback-stream';
import { Scrubber } from './scrubber';
import { hearingOf, mapRanges, Timeline } from './timeline';
import type { Volume } from './worklet-messages';

const AROUND_CUT_SECONDS = 1.5;
const MOST_COMMON_SAMPLE_RATE = 48_000;

function volumeOf({ listening, view }: PlayableTab): Volume {
  const heardCount = listening.heardChannels(view.channelCount)?.length ?? view.channelCount;
  return { gain: 10 ** (listening.volumeDb / 20), isMono: heardCount === 1 };
}

/** Plays one tab at a time, and moves the playhead. */
class Player {
  /** The tab that is playing or paused. */
  tab = $state.raw<PlayableTab | null>(null);
  paused = $state(false);
  looping = $state(false);
  /** The position of the playhead. */
  frame = $state(0);
  /** The selection is being looped for the effect panel, whether or not Loop is on. */
  auditioning = $state(false);
  /** The levels of what is playing, or was played last. */
  readings = $state.raw(new OutputReadings());
  private readonly scrubber = new Scrubber();
  /** What is playing. The ranges count in the document. */
  private playing: { stream: PlaybackStream; timeline: Timeline; ranges: readonly FrameRange[] } | null = null;
  private preview: { readonly tab: PlayableTab; readonly source: PlaybackSource } | null = null;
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
  play(tab: PlayableTab, isAudition = false): void {
    const { selection, view } = tab;
    const range = tab.hasSelection ? selection : { start: 0, end: view.frameCount };
    this.start(tab, [range], selection.start < view.frameCount ? selection.start : 0, isAudition);
  }

  /** Plays `source` in place of a tab's own audio, from now on. Null goes back to that audio. */
  setPreview(tab: PlayableTab, source: PlaybackSource | null): void {
    if (!source && this.preview?.tab !== tab) return;
    this.preview = source && { tab, source };
    if (this.tab === tab) this.requeue();
  }

  /** Plays what deleting the selection would leave on both sides of it. */
  playAcrossCut(tab: PlayableTab): void {
    const { start, end } = tab.selection;
    const around = Math.round(AROUND_CUT_SECONDS * tab.view.sampleRate);
    const before = { start: Math.max(0, start - around), end: start };
    this.start(tab, [before, { start: end, end: Math.min(tab.view.frameCount, end + around) }], before.start);
  }

  /** Plays a moment of the sound at a frame. */
  scrub(tab: PlayableTab, frame: number): void {
    const place = { output: this.wakeOutput(tab), timeline: this.timelineFor(tab), sampleRate: tab.view.sampleRate };
    this.scrubber.play({ ...place, frame, gain: volumeOf(tab).gain }).catch(notices.report);
  }

  /** Restarts playback from the selection if this tab is playing, and stops it if the tab is paused. */
  jumpTo(tab: PlayableTab): void {
    if (this.tab !== tab) return;
    if (this.paused) this.stop();
    else this.play(tab, this.auditioning);
  }

  /** Stops playback. Given a tab, it does so only if that tab is playing or paused. */
  stop(tab = this.tab): void {
    if (tab !== this.tab) return;
    cancelAnimationFrame(this.animationRequest);
    this.playing?.stream.stop();
    this.playing = this.tab = null;
    this.paused = this.auditioning = false;
  }

  togglePause(): void {
    if (!this.playing) return;
    this.paused = !this.paused;
    this.playing.stream.setPaused(this.paused);
    if (this.paused) announce(`Paused at ${this.tab?.time(this.frame)}`);
    this.animate();
  }

  toggleLoop(): void {
    this.looping = !this.looping;
    this.requeue();
  }

  /** Moves a playing loop to the new selection, so that its edges can be set by ear. */
  followSelection(tab: PlayableTab): void {
    if (this.tab !== tab) return;
    if (tab.hasSelection && (this.looping || this.auditioning)) this.requeue([tab.selection]);
    else if (this.auditioning) this.requeue([{ start: 0, end: tab.view.frameCount }]);
  }

  /** Takes up any change of a tab's speed, volume, channels or band. An effect that calls this runs again at the next. */
  followListening(tab: PlayableTab): void {
    if (this.tab !== tab || !this.playing) return;
    this.playing.stream.setVolume(volumeOf(tab));
    if (!this.timelineFor(tab).isHeardLike(this.playing.timeline)) untrack(() => this.requeue());
  }

  /** Keeps the playhead on the same sound through an edit, and plays the edited audio from there. */
  followEdit(tab: PlayableTab, splices: readonly Splice[]): void {
    if (this.tab !== tab || !this.playing) return;
    const mapping = new Mapping(splices);
    const move = (frame: number): number => Math.min(mapping.follow(frame), tab.view.frameCount);
    this.frame = move(this.frame);
    this.requeue(mapRanges(this.playing.ranges, move), move);
  }

  private timelineFor(tab: PlayableTab): Timeline {
    const preview = this.preview?.tab === tab ? this.preview.source : null;
    return new Timeline(tab.id, preview ?? documentSource(tab.id), hearingOf(tab, preview !== null));
  }

  /** Reads the unplayed audio again. `move` says what an edit has done to the document's frames. */
  private requeue(newRanges?: readonly FrameRange[], move = (frame: number): number => frame): void {
    if (!this.playing || !this.tab) return;
    const { stream, timeline: old } = this.playing;
    const [timeline, ranges] = [this.timelineFor(this.tab), newRanges ?? this.playing.ranges];
    this.playing = { stream, timeline, ranges };
    const moveInSource = (frame: number): number => timeline.fromDocument(move(old.toDocument(frame)));
    stream.requeue(timeline, mapRanges(ranges, timeline.fromDocument), moveInSource, this.paused);
  }

  private start(tab: PlayableTab, ranges: readonly FrameRange[], startFrame: number, isAudition = false): void {
    this.stop();
    this.tab = tab;
    this.auditioning = isAudition;
    this.frame = startFrame;
    const timeline = this.timelineFor(tab);
    const readings = (this.readings = new OutputReadings());
    const stream = new PlaybackStream(this.wakeOutput(tab), {
      source: timeline,
      sampleRate: tab.view.sampleRate,
      ranges: mapRanges(ranges, timeline.fromDocument),
      startFrame: timeline.fromDocument(startFrame),
      volume: volumeOf(tab),
      onLevels: (levels) => readings.add(levels),
      isLooping: () => this.looping || this.auditioning,
      onEnd: () => this.stop(),
      onError: (error) => {
        this.stop();
        notices.report(error);
      },
    });
    this.playing = { stream, timeline, ranges };
    if (preferences.values.followPlayhead) tab.reveal(startFrame);
    this.animate();
  }

  private animate(): void {
    cancelAnimationFrame(this.animationRequest);
    const { playing, tab } = this;
    if (!playing || !tab || this.paused) return;
    const { viewport, width } = tab;
    const wasVisible = isVisible(viewport, this.frame, width);
    this.frame = Math.min(tab.view.frameCount, playing.timeline.toDocument(playing.stream.frame));
    // Scroll by a page when the playhead leaves the screen, unless the user had scrolled away from it or is dragging.
    if (preferences.values.followPlayhead && wasVisible && !tab.dragging && !isVisible(viewport, this.frame, width)) {
      tab.show(scrolled(viewport, xOf(viewport, this.frame) - width * 0.02));
    }
    this.animationRequest = requestAnimationFrame(() => this.animate());
  }
}

export const player = new Player();
