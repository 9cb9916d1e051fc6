<script lang="ts">
  import { untrack } from 'svelte';
  import { dialogs } from '../../state/dialogs.svelte';
  import { notices } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { ENCODING_LABELS, channelsLabel, choicesOf, rateLabel } from '../labels';
  import ChannelChoice from './ChannelChoice.svelte';

  const COMMON_RATES = [8000, 11025, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000, 176400, 192000];

  const { tab }: { tab: Tab } = $props();
  const view = untrack(() => tab.view);
  const { channelCount } = view;

  let sampleRate = $state(view.sampleRate);
  let encoding = $state(view.encoding);
  let layout = $state('keep');
  let extracted = $state([0]);

  const rates = [...new Set([...COMMON_RATES, view.sampleRate])].sort((a, b) => a - b);
  const layouts = [
    { value: 'keep', label: `${channelsLabel(channelCount)}, as it is`, offered: true },
    { value: 'mono', label: 'Mix down to mono', offered: channelCount > 1 },
    { value: 'stereo', label: channelCount > 2 ? 'Mix down to stereo' : 'Stereo', offered: channelCount !== 2 },
    { value: 'swap', label: 'Swap left and right', offered: channelCount > 1 },
    { value: 'extract', label: 'Keep only some channels', offered: channelCount > 1 },
  ].filter(({ offered }) => offered);

  const channels = $derived.by((): 'mono' | 'stereo' | number[] | undefined => {
    if (layout === 'mono' || layout === 'stereo') return layout;
    if (layout === 'swap') return view.channelNames.map((_, index) => (index < 2 ? 1 - index : index));
    return layout === 'extract' ? [...extracted] : undefined;
  });
  const changes = $derived({
    ...(sampleRate !== view.sampleRate && { sampleRate }),
    ...(encoding !== view.encoding && { encoding }),
    ...(channels && { channels }),
  });

  function convert(): void {
    tab.edit({ kind: 'convert', ...changes }).catch(notices.report);
    dialogs.close();
  }
</script>

<Dialog
  title="Convert Format"
  action="Convert"
  actionDisabled={Object.keys(changes).length === 0 || channels?.length === 0}
  onaction={convert}
  onclose={dialogs.close}
>
  <p class="muted">Converts the whole file, as one step that can be undone.</p>
  <SelectField
    label="Sample rate"
    value={sampleRate}
    choices={rates.map((value) => ({ value, label: rateLabel(value) }))}
    onchange={(value) => (sampleRate = value)}
  />
  <SelectField
    label="Bit depth"
    value={encoding}
    choices={choicesOf(ENCODING_LABELS)}
    onchange={(value) => (encoding = value)}
  />
  <SelectField label="Channels" value={layout} choices={layouts} onchange={(value) => (layout = value)} />
  {#if layout === 'extract'}<ChannelChoice label="Keep" names={view.channelNames} bind:chosen={extracted} />{/if}
</Dialog>
