import { untrack } from 'svelte';
import { announce, notices } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import { shell } from '../state/shell.svelte';
import { tabs } from '../state/tabs.svelte';
import { isMicrophoneWanted, pinFor, type Situation } from './microphone-need';
import { microphone } from './microphone.svelte';
import { recorder } from './recorder.svelte';

const DEVICE_POLL_MS = 1000;
const IDLE_DEVICE_POLL_MS = 3000;

export const NO_MONITORING = 'Monitoring is off while the computer’s sound is recorded, since it would feed back.';
const FEEDBACK_WARNING = 'Monitoring is on. Use headphones: loudspeakers can feed back into the microphone and howl.';

/** Opens and closes the microphone between takes. During a take, changes wait until it is over. */
class MicrophoneSwitch {
  #setUpCount = $state(0);

  readonly #situation: Situation = $derived({
    // The window also has no tabs while it opens the files that it was launched with, and while it quits.
    isWindowEmpty: shell.stage === 'running' && tabs.list.length === 0,
    isSettingUp: this.#setUpCount > 0,
    hasPreRecord: preferences.values.preRecordSeconds > 0,
  });

  readonly #isWanted = $derived(
    microphone.monitoring || isMicrophoneWanted(preferences.values.keepMicrophoneLive, this.#situation),
  );

  /** Call it once, after the preferences have loaded. */
  init(): void {
    microphone.onLost = (worthReopening) => void this.#reopen(worthReopening);
    navigator.mediaDevices.addEventListener('devicechange', () => void microphone.refreshDevices());
    void microphone.refreshDevices();
    $effect.root(() => {
      this.#follow();
      this.#watchDevices();
    });
  }

  /** Shows the input's level while the user sets it up. Returns the function that ends that. */
  beginSetUp(): () => void {
    untrack(() => this.#setUpCount++);
    return () => void untrack(() => this.#setUpCount--);
  }

  /** Releases a live microphone, or opens one that is not. */
  async toggle(): Promise<void> {
    if (recorder.isInputLocked) return notices.show('info', 'Stop the recording before you release the microphone.');
    const isLive = !microphone.live;
    microphone.setMonitoring(false);
    preferences.set({ keepMicrophoneLive: pinFor(isLive, { ...this.#situation, isSettingUp: false }) });
    if (!isLive) announce('Microphone released');
    else if (await this.#open()) announce('Microphone live');
  }

  async toggleMonitoring(): Promise<void> {
    if (!microphone.canMonitor) return notices.show('info', NO_MONITORING);
    if (!microphone.live && !(await this.#open())) return;
    microphone.setMonitoring(!microphone.monitoring);
    if (microphone.monitoring) notices.show('warning', FEEDBACK_WARNING);
  }

  /** Opens the microphone because the user asked, so a failure is shown. */
  async #open(): Promise<boolean> {
    await microphone.open();
    if (microphone.problem) notices.show('error', microphone.problem);
    return microphone.live;
  }

  async #reopen(worthReopening: boolean): Promise<void> {
    // With no take, queue the closing at once. Later, it could close the input of a take that began meanwhile.
    if (recorder.isInputLocked) await recorder.stop('unplugged');
    else notices.show('warning', 'The microphone was disconnected.');
    await microphone.close();
    if (this.#isWanted && worthReopening) await microphone.open();
  }

  #follow(): void {
    const request = $derived.by(() => {
      if (recorder.isInputLocked) return null;
      const { inputDeviceId, capturePath, outputDeviceId, inputChannels, takeDepth, addComputerSound } =
        preferences.values;
      const connected = microphone.inputs.map(({ deviceId }) => deviceId);
      const choices = [inputDeviceId, capturePath, outputDeviceId, inputChannels, takeDepth, addComputerSound];
      return JSON.stringify(this.#isWanted && [choices, connected]);
    });
    $effect(() => {
      if (request === null) return;
      untrack(() => {
        if (microphone.monitoring) microphone.setMonitoring(true);
        void (this.#isWanted ? microphone.open() : microphone.close());
      });
    });
  }

  /** PulseAudio tells Chromium nothing when a device goes: it moves the stream to another, even to a speaker's. */
  #watchDevices(): void {
    const isIdle = $derived(recorder.phase === 'idle');
    // The native input reports its own loss.
    const isInUse = $derived(recorder.isInputLocked ? microphone.path !== 'native' : this.#isWanted);
    $effect(() => {
      if (!isInUse) return;
      const timer = setInterval(() => void microphone.refreshDevices(), isIdle ? IDLE_DEVICE_POLL_MS : DEVICE_POLL_MS);
      return () => clearInterval(timer);
    });
    microphone.onOtherInputLost = ({ label }) => {
      if (isIdle) return;
      notices.show(
        'warning',
        `"${label}" was disconnected. If it was the default input, another is now being recorded.`,
      );
    };
  }
}

export const microphoneSwitch = new MicrophoneSwitch();
