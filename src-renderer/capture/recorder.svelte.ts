import type { InputEvents } from '../../src-main/api/calls/input-calls';
import {
  LIVE_COLUMN_FRAMES,
  type TakeMarker,
  type TakeRequest,
  type TakeView,
} from '../../src-main/api/calls/recording-calls';
import { COMPUTER_SOUND } from '../../src-main/api/recording-settings';
import { call, on } from '../state/bridge';
import { announce, notices } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import { LivePeaks } from './live-peaks';
import { microphone } from './microphone.svelte';

export type RecorderPhase = 'idle' | TakeView['phase'];

const RECENT_COLUMNS = 16384;
const OVERVIEW_COLUMNS = 8192;
const MAX_DISPLAY_LAG_SECONDS = 0.25;

const ANNOUNCEMENTS: Record<TakeView['phase'], string> = {
  starting: 'Starting to record',
  leadIn: 'Lead-in',
  waiting: 'Waiting to record',
  recording: 'Recording',
  paused: 'Recording paused',
  finishing: 'Recording stopped',
};

/** What is assumed of an input until the main process has reported on it. */
const UNREPORTED_INPUT: InputEvents['inputStatus'] = { encoding: null, stalled: false };

/** The page's side of recording. The main process owns the take, and this mirrors it. */
class Recorder {
  elapsedFrames = $state(0);
  markers = $state.raw<readonly TakeMarker[]>([]);
  /** The index of the marker whose name is being typed. */
  namingIndex = $state<number | null>(null);
  /** The take's waveform. It changes in place, so a view watches `elapsedFrames` to know when to redraw. */
  peaks = $state.raw<{ recent: LivePeaks; whole: LivePeaks } | null>(null);
  inputStatus = $state.raw(UNREPORTED_INPUT);

  #view = $state.raw<TakeView | null>(null);
  #starting = $state<Promise<void> | null>(null);
  #keptFrames = 0;
  #lastAction: Promise<void> = Promise.resolve();

  /** When a timed take will begin. Until then it is not `take`, and the window is free for other work. */
  readonly scheduledAtMs = $derived(this.#view?.waitingFor === 'time' ? this.#view.startAtMs : null);
  readonly take = $derived(this.scheduledAtMs === null ? this.#view : null);
  /** True while a take is starting, running or scheduled, when the input may not be changed or closed. */
  readonly isInputLocked = $derived(this.#view !== null || this.#starting !== null);
  readonly phase: RecorderPhase = $derived(this.take?.phase ?? (this.#starting ? 'starting' : 'idle'));
  readonly sampleRate = $derived(this.take?.sampleRate ?? microphone.format?.sampleRate ?? 48000);
  readonly takeName = $derived(this.take?.name ?? '');

  /** Starts following the main process, and takes up a take that has outlived the last page. Call it once. */
  async init(): Promise<void> {
    const running = await call('getRunningTake', {});
    microphone.init(running?.input);
    if (running) {
      this.#show(running.take, running.frameCount);
      [this.markers, this.inputStatus] = [running.markers, running.inputStatus];
      // The lead-in ended with the page that played it.
      if (running.take.phase === 'leadIn') void this.stop();
    }
    on('systemRecordKey', () => void this.start());
    on('take', (take) => this.#show(take));
    on('takeProgress', ({ frameCount, columns }) => {
      this.peaks?.recent.add(columns);
      this.peaks?.whole.add(columns);
      this.#keptFrames = frameCount;
      if (frameCount - this.elapsedFrames > MAX_DISPLAY_LAG_SECONDS * this.sampleRate) this.#showProgress();
    });
    // Moving the clock and the waveform together with the meters halves the number of frames drawn.
    microphone.onLevels = () => this.#showProgress();
    on('takeMarker', ({ index, marker }) => {
      if (index >= this.markers.length) announce(marker.label);
      this.markers = [...this.markers.slice(0, index), marker, ...this.markers.slice(index + 1)];
    });
    on('inputStatus', (status) => (this.inputStatus = status));
    // The capture port has a pipe of its own, so a new input can be live before its first status has come.
    microphone.onClosed = () => (this.inputStatus = UNREPORTED_INPUT);
  }

  start(into?: TakeRequest['into']): Promise<void> {
    return this.schedule(into ? { into: $state.snapshot(into) } : {});
  }

  async schedule(request: TakeRequest): Promise<void> {
    if (this.scheduledAtMs !== null) return notices.show('info', 'A timed recording is set. Cancel it to record now.');
    if (this.isInputLocked) return;
    this.#starting = this.#begin(request).catch((error) => notices.report(error));
    await this.#starting;
    // The take's first event came before the reply, so `isInputLocked` stays true and the microphone stays open.
    this.#starting = null;
  }

  stop(reason: 'user' | 'unplugged' = 'user'): Promise<void> {
    return this.#inTurn(() => call('stopTake', { reason }));
  }

  togglePause(): Promise<void> {
    return this.#inTurn(() => call('pauseTake', { paused: this.phase !== 'paused' }));
  }

  /** With `isNamed`, a field then asks for its name. The marker is where the key was pressed, however long that takes. */
  addMarker(isNamed = false): Promise<void> {
    return this.#inTurn(async () => {
      const index = await call('markTake', {});
      if (isNamed) this.namingIndex = index;
    });
  }

  nameMarker(index: number, label: string): Promise<void> {
    return this.#inTurn(() => call('nameTakeMarker', { index, label }));
  }

  split(): Promise<void> {
    return this.#inTurn(() => call('splitTake', {}));
  }

  async #begin(request: TakeRequest): Promise<void> {
    await microphone.settled();
    if (this.inputStatus.stalled) await microphone.close();
    // The native input stays on its source, so this finds out whether another has become the default.
    if (!microphone.live || microphone.path === 'native') await microphone.open();
    if (microphone.problem) return notices.show('error', microphone.problem);
    const { inputDeviceId, inputDeviceLabel } = preferences.values;
    if (inputDeviceId && inputDeviceId !== COMPUTER_SOUND && !microphone.chosen) {
      notices.show('warning', `"${inputDeviceLabel}" is not connected, so Riffle is recording the default input.`);
    }
    microphone.clipped = false;
    await call('startTake', request);
  }

  /** Runs `action` once the take has started and earlier actions are answered, so that it sees what they did. */
  #inTurn(action: () => Promise<void>): Promise<void> {
    return (this.#lastAction = Promise.all([this.#starting, this.#lastAction]).then(action).catch(notices.report));
  }

  #show(take: TakeView | null, frameCount = 0): void {
    const last = this.#view;
    if (take?.id !== last?.id) {
      this.elapsedFrames = this.#keptFrames = frameCount;
      this.markers = [];
      this.namingIndex = null;
      const firstColumn = Math.floor(frameCount / LIVE_COLUMN_FRAMES);
      this.peaks = take && {
        recent: new LivePeaks(take.channelCount, RECENT_COLUMNS, 'scroll', firstColumn),
        whole: new LivePeaks(take.channelCount, OVERVIEW_COLUMNS, 'squeeze', firstColumn),
      };
    }
    this.#view = take;
    if (take && take.phase !== last?.phase) announce(ANNOUNCEMENTS[take.phase]);
    else if (take && take.fileCount > Math.max(1, last?.fileCount ?? 0)) announce(`File ${take.fileCount}`);
  }

  #showProgress(): void {
    this.elapsedFrames = this.#keptFrames;
  }
}

export const recorder = new Recorder();
