<!-- One channel: RMS in full colour, peak fainter beyond it, and a line at the held peak. -->
<script lang="ts">
  import { METER_FLOOR_DB, type MeterReading } from '../../capture/meter-ballistics';

  const { label, reading }: { label: string; reading: MeterReading } = $props();

  const fraction = (levelDb: number): number => Math.min(1, 1 - levelDb / METER_FLOOR_DB);
  /** A screen reader gets the held peak, which changes slowly enough to be read. */
  const heldDb = $derived(Math.min(0, Math.round(reading.holdDb)));
</script>

<div
  class="track"
  role="meter"
  aria-label={label}
  aria-valuemin={METER_FLOOR_DB}
  aria-valuemax={0}
  aria-valuenow={heldDb}
  aria-valuetext={heldDb <= METER_FLOOR_DB ? 'No signal' : `Peak ${heldDb} dBFS`}
>
  <div class="cover" style:transform="scaleX({1 - fraction(reading.peakDb)})"></div>
  <div class="cover beyond-rms" style:transform="scaleX({1 - fraction(reading.rmsDb)})"></div>
  <div class="hold" style:transform="translateX({(fraction(reading.holdDb) - 1) * 100}%)"></div>
</div>

<style>
  .track {
    position: relative;
    flex: 1;
    overflow: hidden;
    border-radius: 2px;
    contain: strict;
  }

  /* The colours change at -18 and -6 dBFS. */
  .track::before {
    content: '';
    background: linear-gradient(to right, var(--meter-low) 70%, var(--meter-mid) 70% 90%, var(--meter-high) 90%);
  }

  .track::before,
  .cover,
  .hold {
    position: absolute;
    inset: 0;
  }

  .cover {
    background: var(--meter-track);
    transform-origin: right;
  }

  .beyond-rms {
    opacity: 0.5;
  }

  .hold {
    border-right: 2px solid var(--text);
  }

  @media (forced-colors: active) {
    .track {
      forced-color-adjust: none;
    }
  }
</style>
