import type { Edit } from '../../src-main/api/calls/document-calls';
import type { DocumentView, EditResult, MarkerView } from '../../src-main/api/document-views';
import type { FrameRange } from '../../src-main/api/frame-range';
import type { FrequencyBand } from '../../src-main/api/frequency-band';
import { Mapping, type Splice } from '../../src-main/api/mapping';
import { VERTICAL_ZOOMS, type TabView, type ViewMode } from '../../src-main/api/tab-view';
import { formatLength, formatPosition, type TimeDisplay } from '../../src-main/api/time/time-display';
import { Listening } from '../playback/listening.svelte';
import type { Adjustment } from '../waveform/adjustment';
import { clamp, confined, fitted, revealing, type Extent, type Viewport } from '../waveform/viewport';
import { call } from './bridge';
import { notices } from './notices.svelte';
import { preferences } from './preferences.svelte';

const BRIEF_JOB_MS = 2000;

/** One open document, with the page's own state for it: the selection, the zoom and the chosen marker. */
export class Tab {
  view: DocumentView;
  /** The document's markers, sorted by start. */
  markers = $state.raw<readonly MarkerView[]>([]);
  /** The width of the lanes, in CSS pixels. */
  width = $state(800);
  /** The vertical zoom factor. It does not change the audio. */
  gain = $state(1);
  firstChannel = $state(0);
  mode = $state<ViewMode>('waveform');
  /** The frequencies that the spectrogram shows. Null is all. */
  frequencyZoom = $state.raw<FrequencyBand | null>(null);
  readonly listening = new Listening();
  /** The fade or gain that a handle is showing, until it is applied. */
  adjustment = $state.raw<Adjustment | null>(null);
  /** Its file's name is being typed on the tab. */
  isRenaming = $state(false);
  /** The marker whose name is being typed on the ruler. */
  renamingId = $state<number | null>(null);
  /** The regions that Find Regions would add. Null while its bar is closed. */
  found = $state.raw<readonly FrameRange[] | null>(null);
  repairsSeen = $state(false);
  textGuessSeen = $state(false);
  oversSeen = $state(false);
  /** The channel that has all the sound of a new stereo take, while the offer to make it mono stands. */
  onlySide = $state<number | null>(null);
  dragging = false;

  /** The selection runs from the anchor to the head, which is the edge that keys move. */
  private edges = $state.raw({ anchor: 0, head: 0 });
  private chosenChannels = $state.raw<readonly number[] | null>(null);
  private chosenBand = $state.raw<FrequencyBand | null>(null);
  private chosenMarkerId = $state<number | null>(null);
  /** The viewport when zoomed in. Null fits the whole file, whatever its length becomes. */
  private zoom = $state.raw<Viewport | null>(null);
  private markersLoaded: Promise<unknown> = Promise.resolve();
  private pendingWork: Promise<unknown> = Promise.resolve();
  private briefWork: Promise<unknown> = Promise.resolve();
  private stopWaiting = (): void => undefined;

  /** `onEdit` is called after each edit, undo and redo, once the selection and the viewport have moved. */
  constructor(
    view: DocumentView,
    private readonly onEdit: (tab: Tab, splices: readonly Splice[]) => void,
  ) {
    this.view = $state.raw(view);
    if (view.markerCount > 0) this.loadMarkers();
  }

  get id(): string {
    return this.view.id;
  }

  get extent(): Extent {
    return { frameCount: this.view.frameCount, width: Math.max(1, this.width) };
  }

  readonly viewport: Viewport = $derived.by(() => (this.zoom ? confined(this.zoom, this.extent) : fitted(this.extent)));

  readonly selection: FrameRange = $derived.by(() => {
    const { anchor, head } = this;
    return { start: Math.min(anchor, head), end: Math.max(anchor, head) };
  });

  /** The marker last chosen, or else one at the cursor. */
  readonly currentMarker: MarkerView | undefined = $derived.by(
    () =>
      this.markers.find(({ id }) => id === this.chosenMarkerId) ??
      this.markers.find(({ start, length }) => start === this.selection.start && start + length === this.selection.end),
  );

  get anchor(): number {
    return Math.min(this.edges.anchor, this.view.frameCount);
  }

  get head(): number {
    return Math.min(this.edges.head, this.view.frameCount);
  }

  get hasSelection(): boolean {
    return this.selection.end > this.selection.start;
  }

  /** The selected channels, in rising order. Null when that is all of them. */
  get channels(): readonly number[] | null {
    return this.chosenChannels;
  }

  get selectedChannels(): readonly number[] {
    return this.chosenChannels ?? [...Array(this.view.channelCount).keys()];
  }

  /** The selected frequencies, while the selection is a box that can be seen in the spectrogram. */
  get band(): FrequencyBand | null {
    return this.hasSelection && this.mode !== 'waveform' ? this.chosenBand : null;
  }

  /** What comes back at the next launch. */
  get tabView(): TabView {
    const { edges, channels, band, zoom, gain, mode, frequencyZoom } = this;
    return { ...edges, channels, band, zoom, gain, firstChannel: Math.max(0, this.firstChannel), mode, frequencyZoom };
  }

  set tabView({ anchor, head, channels, band, ...view }: TabView) {
    Object.assign(this, view);
    this.selectBetween(anchor, head);
    this.selectChannels(channels);
    this.selectBand(band);
  }

  get isZoomed(): boolean {
    return this.viewport.framesPerPixel < fitted(this.extent).framesPerPixel;
  }

  get display(): TimeDisplay {
    const { sampleRate, frameCount, clocks, timecodeRate } = this.view;
    const format = preferences.values.timeFormat;
    return { format, sampleRate, frameCount, clocks, timecodeRate: timecodeRate ?? preferences.timecodeRate };
  }

  /** A position, in the user's time format. */
  time(frame: number): string {
    return formatPosition(frame, this.display);
  }

  duration(frames: number): string {
    return formatLength(frames, this.display);
  }

  update(view: DocumentView): void {
    const before = this.view;
    this.view = view;
    if (view.markersRevision !== before.markersRevision) this.loadMarkers();
    if (view.sampleRate !== before.sampleRate) this.zoom = this.frequencyZoom = this.chosenBand = null;
    if (view.channelCount !== before.channelCount) {
      this.chosenChannels = null;
      this.listening.soloed = this.listening.muted = [];
    }
    // The repairs banner says that some bytes were skipped, so it is shown only while uncertain audio is left out.
    if (view.hasUncertainAudio !== before.hasUncertainAudio) this.repairsSeen = !view.hasUncertainAudio;
    if (view.busy) this.stopWaiting();
  }

  selectBetween(anchor: number, head: number): void {
    const inside = (frame: number): number => clamp(Math.round(frame), 0, this.view.frameCount);
    this.edges = { anchor: inside(anchor), head: inside(head) };
    this.chosenMarkerId = null;
    if (this.edges.anchor === this.edges.head) this.chosenBand = null;
  }

  /** Null, or none, selects them all. The choice lasts while the frames are selected anew. */
  selectChannels(channels: readonly number[] | null): void {
    const { channelCount } = this.view;
    const chosen = [...Array(channelCount).keys()].filter((channel) => channels?.includes(channel));
    this.chosenChannels = chosen.length > 0 && chosen.length < channelCount ? chosen : null;
  }

  selectBand(band: FrequencyBand | null): void {
    this.chosenBand = band;
  }

  select({ start, end }: FrameRange): void {
    this.selectBetween(start, end);
  }

  chooseMarker({ id, start, length }: MarkerView): void {
    this.select({ start, end: start + length });
    this.chosenMarkerId = id;
    this.chosenBand = null;
  }

  /** Scrolls and zooms to `viewport`. Null fits the whole file. */
  show(viewport: Viewport | null): void {
    this.zoom = viewport && confined(viewport, this.extent);
    if (!this.isZoomed) this.zoom = null;
  }

  reveal(frame: number): void {
    this.show(revealing(this.viewport, frame, this.width));
  }

  zoomVertically(factor: number): void {
    this.gain = clamp(this.gain * factor, ...VERTICAL_ZOOMS);
  }

  async snap(): Promise<void> {
    const { id, selection, edges } = this;
    const snapped = await this.track(call('snapToZeroCrossings', { id, selection }));
    if (edges === this.edges) this.select(snapped);
  }

  edit(edit: Edit): Promise<EditResult> {
    return this.change(call('edit', { id: this.id, selection: this.selection, edit }));
  }

  goToHistory(index: number): Promise<EditResult> {
    return this.change(call('goToHistory', { id: this.id, index }));
  }

  /** Waits for the reply to an edit, then moves the selection and the viewport to match and calls `onEdit`. */
  change(reply: Promise<EditResult>): Promise<EditResult> {
    const { edges, chosenMarkerId } = this;
    const follow = async (result: EditResult): Promise<EditResult> => {
      const { splices, selection } = result;
      const mapping = new Mapping(splices);
      // If the user changed the selection while the edit ran, keep theirs instead of the edit's.
      if (edges === this.edges) this.select(selection);
      else this.selectBetween(mapping.follow(this.edges.anchor), mapping.follow(this.edges.head));
      this.chosenMarkerId = result.markerId ?? (splices.length === 0 ? chosenMarkerId : null);
      if (this.zoom) this.show({ ...this.zoom, start: mapping.follow(this.zoom.start) });
      this.onEdit(this, splices);
      await this.markersLoaded;
      return result;
    };
    return this.track(reply.then(follow));
  }

  /**
   * Makes the next command wait for `work`, so that keys pressed in quick succession act on its result. The wait ends
   * early if the work turns into a background job.
   */
  track<Result>(work: Promise<Result>): Promise<Result> {
    const becameLong = new Promise<void>((resolve) => (this.stopWaiting = resolve));
    this.pendingWork = Promise.race([work.catch(() => undefined), becameLong]);
    this.briefWork = Promise.race([
      work.catch(() => undefined),
      new Promise((resolve) => setTimeout(resolve, BRIEF_JOB_MS)),
    ]);
    return work;
  }

  /** Resolves when the work last given to `track` no longer delays commands. */
  async settled(): Promise<void> {
    await this.pendingWork;
  }

  /** Resolves when that work has ended, even as a job, or has run too long for a key that was pressed to wait for it. */
  async settledAsJob(): Promise<void> {
    await this.briefWork;
  }

  private loadMarkers(): void {
    const { id, markersRevision } = this.view;
    this.markersLoaded = call('getMarkers', { id }).then((markers) => {
      if (markersRevision === this.view.markersRevision) this.markers = markers;
    }, notices.report);
  }
}
