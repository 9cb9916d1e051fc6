<!-- One of the guide's pictures, at a size that can be read. -->
<script lang="ts">
  import { dialogs } from '../../state/dialogs.svelte';
  import Dialog from '../controls/Dialog.svelte';

  const { address, description }: { address: string; description: string } = $props();
</script>

<Dialog title={description} width={1002} onclose={dialogs.close}>
  <img src={address} alt={description} />
</Dialog>

<style>
  img {
    min-height: 0;
    border-radius: var(--radius);
    object-fit: contain;
  }
</style>
