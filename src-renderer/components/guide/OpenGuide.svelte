<!-- Loads the guide when it is first opened, so that it costs nothing at launch. -->
<script lang="ts">
  import { guide } from '../../state/guide.svelte';
</script>

{#if guide.isOpen}
  {#await import('./GuidePanel.svelte') then { default: GuidePanel }}<GuidePanel />{/await}
{/if}
