<script lang="ts">
  import SlidersHorizontal from '@lucide/svelte/icons/sliders-horizontal';
  import { microphoneSwitch } from '../../capture/microphone-switch.svelte';
  import { microphone } from '../../capture/microphone.svelte';
  import { recorder } from '../../capture/recorder.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import IconButton from '../controls/IconButton.svelte';
  import Popover from '../controls/Popover.svelte';
  import InputOptions from './InputOptions.svelte';
  import { formatLabel } from './recording-labels';
</script>

<Popover label="Input options">
  {#snippet button(attributes)}<IconButton icon={SlidersHorizontal} label="Input options" {...attributes} />{/snippet}
  <div>
    <h2 class="caption">The device delivers</h2>
    {#if microphone.format}
      {@const { sampleRate, channelCount } = microphone.format}
      {@const { sixteenBit } = recorder.inputStatus}
      <p>{formatLabel(sampleRate, sixteenBit === null ? null : sixteenBit ? 's16' : 'f32', channelCount)}</p>
      <p class="muted note">Captured {microphone.path === 'worklet' ? 'through Web Audio' : 'by direct tap'}</p>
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
    hint="Use headphones. Loudspeakers can feed back into the microphone."
    checked={microphone.monitoring}
    disabled={microphone.problem !== null}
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
