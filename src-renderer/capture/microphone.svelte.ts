import type { InputEvents } from '../../src-main/api/calls/input-calls';
import { channelSources } from '../../src-main/api/capture/input-channels';
import type { InputFormat } from '../../src-main/api/capture/port';
import { COMPUTER_SOUND, recordsComputerSound } from '../../src-main/api/recording-settings';
import { on } from '../state/bridge';
import { notices } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import { shell } from '../state/shell.svelte';
import { chosenInput, explainOpeningFault, monitoredSides, realInputs, type Device } from './devices';
import { asksForNativeInput, planRoute, type InputStream, type Route, type WebRoute } from './input-route';
import { MeterBank, type MeterReading } from './meter-ballistics';
import { nativeStream, openNativeStream } from './native-stream';
import { openWebStream } from './web-stream';

/** A device that fails this soon after opening would fail again, so it is not reopened automatically. */
const SHORTEST_LIFE_MS = 1000;

const WITHOUT_NATIVE_INPUT = 'Without the native input, Riffle records at most two inputs, at 16 bits.';

type OpenRoute = WebRoute | { readonly path: 'native' };

/** The input device: which are connected, whether one is open, and how loud it is. */
class Microphone {
  inputs = $state.raw<Device[]>([]);
  /** Null while the microphone is closed. */
  format = $state.raw<InputFormat | null>(null);
  path = $state<Route['path'] | null>(null);
  /** Why the native input cannot be used, on a system that should have it. */
  nativeProblem = $state<string | null>(null);
  /** Why the microphone could not be opened, for as long as it is wanted. */
  problem = $state<string | null>(null);
  monitoring = $state(false);
  /** The meters of the channels that a take would keep, and of every channel of the input. */
  readings = $state.raw<readonly MeterReading[]>([]);
  inputReadings = $state.raw<readonly MeterReading[]>([]);
  /** Whether the input has clipped since this was last cleared. */
  clipped = $state(false);
  /** Called each time that the meters are drawn. */
  onLevels: () => void = () => undefined;
  /** Called when the open device goes away. */
  onLost: (worthReopening: boolean) => void = () => undefined;
  /** Called when the device is closed, and before each opening. */
  onClosed: () => void = () => undefined;
  /** Called when an input goes away while the default one is open. The system does not say if they are the same. */
  onOtherInputLost: (input: Device) => void = () => undefined;

  #stream: InputStream | undefined;
  /** The route that was planned for the open input, as JSON, and the one that was taken. */
  #plan: string | undefined;
  #route: OpenRoute | undefined;
  #openedAtMs = 0;
  #reportCount = 0;
  #devices: Device[] = [];
  #meters = { kept: new MeterBank(), inputs: new MeterBank() };
  #lastChange: Promise<void> = Promise.resolve();

  get live(): boolean {
    return this.format !== null;
  }

  get chosen(): Device | undefined {
    return chosenInput(this.inputs, preferences.values);
  }

  /** What is heard would be recorded again, so there is no monitoring while the computer's sound is an input. */
  get canMonitor(): boolean {
    return !recordsComputerSound(preferences.values);
  }

  /** Starts following the main process. `running` is the native input of a take that began before this page did. */
  init(running?: InputFormat): void {
    on('inputLevels', (levels) => this.live && this.#show(levels));
    on('nativeInputLost', () => this.path === 'native' && this.#lose());
    if (!running) return;
    this.#use(nativeStream(running), { path: 'native' });
    this.setMonitoring(false);
  }

  async refreshDevices(): Promise<void> {
    this.#devices = await navigator.mediaDevices.enumerateDevices();
    const inputs = realInputs(this.#devices);
    const gone = this.inputs.find((old) => !inputs.some(({ deviceId }) => deviceId === old.deviceId));
    if (JSON.stringify(inputs) !== JSON.stringify(this.inputs)) this.inputs = inputs;
    if (!this.#route || this.#route.path === 'native' || this.#route.deviceId === COMPUTER_SOUND) return;
    // Some systems move the stream to another input and let the track live on.
    const openId = this.#route.deviceId;
    if (!inputs.some(({ deviceId }) => !openId || deviceId === openId)) this.#lose();
    else if (gone && openId === '') this.onOtherInputLost(gone);
  }

  /** Opens the input that the preferences name, unless it is open already. A failure is left in `problem`. */
  open(): Promise<void> {
    return this.#inTurn(async () => {
      try {
        await this.refreshDevices();
        const route = await planRoute(preferences.values, this.#devices, shell.facts.platform);
        const plan = JSON.stringify(route);
        if (plan !== this.#plan) await this.#connect(route);
        this.#plan = this.#route && plan;
        this.problem = null;
      } catch (error) {
        await this.#disconnect();
        this.problem = explainOpeningFault(error);
      }
    });
  }

  close(): Promise<void> {
    return this.#inTurn(async () => {
      await this.#disconnect();
      this.problem = null;
    });
  }

  /** Resolves once no opening or closing is under way. */
  settled(): Promise<void> {
    return this.#lastChange;
  }

  /** Call it again after the chosen channels have changed. */
  setMonitoring(audible: boolean): void {
    const { format } = this;
    this.monitoring = audible && this.live && this.canMonitor;
    const sides =
      format && this.monitoring ? monitoredSides(channelSources(preferences.values.inputChannels, format)) : null;
    this.#stream?.monitor(sides).catch((error) => {
      this.monitoring = false;
      notices.report(error);
    });
  }

  #inTurn(change: () => Promise<void>): Promise<void> {
    return (this.#lastChange = this.#lastChange.then(change));
  }

  async #connect(route: Route): Promise<void> {
    await this.#disconnect();
    if (route.path !== 'native') return this.#connectWeb(route, asksForNativeInput(preferences.values));
    try {
      this.#use(await openNativeStream(route), route);
    } catch (error) {
      await this.#connectWeb({ ...route.fallback, nativeProblem: (error as Error).message }, true);
    }
  }

  async #connectWeb(route: WebRoute, isNativeMissed: boolean): Promise<void> {
    this.#use(await openWebStream(route, () => this.#lose()), route);
    this.nativeProblem = route.nativeProblem ?? null;
    if (this.nativeProblem && isNativeMissed) notices.show('warning', `${this.nativeProblem} ${WITHOUT_NATIVE_INPUT}`);
  }

  #use(stream: InputStream, route: OpenRoute): void {
    [this.#stream, this.#route] = [stream, route];
    this.#openedAtMs = performance.now();
    this.format = stream.format;
    this.path = route.path;
  }

  async #disconnect(): Promise<void> {
    const closing = this.#stream?.close();
    this.#stream = this.#route = this.#plan = undefined;
    this.format = this.path = this.nativeProblem = null;
    // Another microphone may stand nearer the speakers, so monitoring never carries over.
    this.monitoring = false;
    this.clipped = false;
    this.readings = this.inputReadings = [];
    this.#meters = { kept: new MeterBank(), inputs: new MeterBank() };
    await closing;
    this.onClosed();
  }

  #lose(): void {
    if (!this.#route) return;
    this.#route = this.#plan = undefined;
    this.onLost(performance.now() - this.#openedAtMs > SHORTEST_LIFE_MS);
  }

  #show({ inputs, kept }: InputEvents['inputLevels']): void {
    const readings = [this.#meters.kept.next(kept), this.#meters.inputs.next(inputs)];
    if (kept.some(({ clipped }) => clipped)) this.clipped = true;
    // With no graphics card, drawing costs more than all the rest of a take, so only every other report is shown.
    if (shell.facts.drawsInSoftware && this.#reportCount++ % 2 === 1) return;
    [this.readings, this.inputReadings] = readings;
    this.onLevels();
  }
}

export const microphone = new Microphone();
