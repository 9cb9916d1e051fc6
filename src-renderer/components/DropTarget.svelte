<!-- Shows that a drop will be taken. The preload reads the paths. -->
<script lang="ts">
  let over = $state(false);

  function accept(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    over = event.type === 'dragover';
  }
</script>

<svelte:window ondragover={accept} ondrop={accept} ondragleave={(event) => (over &&= event.relatedTarget !== null)} />

{#if over}
  <div aria-hidden="true"><span>Drop to open</span></div>
{/if}

<style>
  div {
    position: fixed;
    z-index: 30;
    display: grid;
    place-items: center;
    border: 2px solid var(--accent);
    background: var(--backdrop);
    inset: 0;
    pointer-events: none;
  }

  span {
    padding: 14px 26px;
    border-radius: var(--radius-large);
    background: var(--accent);
    box-shadow: var(--shadow);
    color: var(--on-accent);
    font-size: 17px;
    font-weight: 600;
  }
</style>
