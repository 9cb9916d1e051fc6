import type { SilenceOptions } from '../../src-main/api/calls/document-calls';
import { DEFAULT_PREFERENCES, type Preferences } from '../../src-main/api/preferences';
import { TIMECODE_RATES, type TimecodeRate } from '../../src-main/api/time/timecode';
import { call } from './bridge';
import { notices } from './notices.svelte';

/** Only the page changes preferences, so it never waits to hear its own change back. */
class PreferenceStore {
  /** Each key is tracked alone, so a change wakes only its own readers. */
  readonly values: Readonly<Preferences> = $state({ ...DEFAULT_PREFERENCES });

  /** For files that state none. */
  get timecodeRate(): TimecodeRate {
    return TIMECODE_RATES.find(({ label }) => label === this.values.timecodeRate) ?? TIMECODE_RATES[0];
  }

  get silenceOptions(): SilenceOptions {
    const { silenceThresholdDb, silenceSeconds, silencePaddingSeconds } = this.values;
    return {
      thresholdDb: silenceThresholdDb,
      minSilenceSeconds: silenceSeconds,
      paddingSeconds: silencePaddingSeconds,
    };
  }

  load(stored: Preferences): void {
    Object.assign(this.values, stored);
  }

  set(changes: Partial<Preferences>): void {
    Object.assign(this.values, changes);
    call('setPreferences', { changes: $state.snapshot(changes) }).catch(notices.report);
  }
}

export const preferences = new PreferenceStore();
