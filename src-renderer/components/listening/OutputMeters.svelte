<!-- Takes the place of the input's name and meters during playback. It shows the audio, before the listening volume. -->
<script lang="ts">
  import { NO_READING } from '../../capture/meter-ballistics';
  import { player } from '../../playback/player.svelte';
  import { levelLabel } from '../labels';
  import MeterBars from '../recording/MeterBars.svelte';

  const { bars, peakDb, truePeakDb, shortTermLufs } = $derived(player.readings);
</script>

<div class="figures numeric" role="group" aria-label="Output levels">
  <span title="The highest sample since Play"><span class="name">Peak</span> {levelLabel(peakDb, '')}</span>
  <span title="The highest true peak since Play" class:problem={(truePeakDb ?? 0) > 0}>
    <span class="name">True</span>
    {levelLabel(truePeakDb, '')}
  </span>
  <span title="Short-term loudness: that of the last three seconds">
    {levelLabel(shortTermLufs, '')} <span class="name">LUFS</span>
  </span>
</div>
<div class="meters">
  <MeterBars
    readings={player.paused ? [NO_READING, NO_READING] : bars}
    labels={['Left output level', 'Right output level']}
  />
</div>

<style>
  .figures {
    grid-area: device;
    display: flex;
    justify-content: space-between;
    gap: 6px;
    overflow: hidden;
    font-size: 11.5px;
    font-weight: 500;
    white-space: nowrap;
    container-type: inline-size;
  }

  /* The bars show the peak too. */
  @container (max-width: 205px) {
    .figures > :first-child {
      display: none;
    }
  }

  .name {
    color: var(--text-muted);
    font-weight: 400;
  }

  .meters {
    display: grid;
    grid-area: bars / bars / scale / peak;
    grid-template: 'bars' 14px 'scale' 11px / minmax(0, 1fr);
    align-items: center;
  }
</style>
