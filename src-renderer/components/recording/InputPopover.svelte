<script lang="ts">
  import SlidersHorizontal from '@lucide/svelte/icons/sliders-horizontal';
  import { microphoneSwitch, NO_MONITORING } from '../../capture/microphone-switch.svelte';
  import { microphone } from '../../capture/microphone.svelte';
  import { recorder } from '../../capture/recorder.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import IconButton from '../controls/IconButton.svelte';
  import Popover from '../controls/Popover.svelte';
  import InputOptions from './InputOptions.svelte';
  import { formatLabel } from './recording-labels';

  const PATH_LABELS = { worklet: 'through Web Audio', direct: 'by direct tap', native: 'by the native input' };
</script>

<Popover label="Input options">
  {#snippet button(attributes)}<IconButton icon={SlidersHorizontal} label="Input options" {...attributes} />{/snippet}
  <div>
    <h2 class="caption">The device delivers</h2>
    {#if microphone.format}
      {@const { sampleRate, channelCount } = microphone.format}
      <p>{formatLabel(sampleRate, recorder.inputStatus.encoding, channelCount)}</p>
      <p class="muted note">Captured {PATH_LABELS[microphone.path ?? 'direct']}</p>
      {#if microphone.nativeProblem}
        <p class="muted note">{microphone.nativeProblem} So the native input, for interfaces, is off.</p>
      {/if}
    {:else if microphone.problem}
      <p class="problem">{microphone.problem}</p>
    {:else}
      <p class="muted">Nothing, while the microphone is released.</p>
    {/if}
  </div>
  <hr />
  <InputOptions />
  <hr />
  <Checkbox
    label="Monitor the input"
    hint={microphone.canMonitor ? 'Use headphones. Loudspeakers can feed back into the microphone.' : NO_MONITORING}
    checked={microphone.monitoring}
    disabled={microphone.problem !== null || !microphone.canMonitor}
    onchange={() => microphoneSwitch.toggleMonitoring()}
  />
</Popover>

<style>
  h2 {
    margin-bottom: 4px;
  }

  .note {
    font-size: 12px;
  }
</style>
