<script lang="ts">
  import type { Snippet } from 'svelte';

  const { title, open = true, children }: { title: string; open?: boolean; children: Snippet } = $props();
</script>

<details {open}>
  <summary class="caption">{title}</summary>
  <div class="stack">{@render children()}</div>
</details>

<style>
  details {
    border-bottom: 1px solid var(--border);
  }

  summary {
    padding: 10px 12px;
    outline-offset: -2px;
  }

  summary:hover {
    color: var(--text);
  }

  .stack {
    --label-width: 80px;
    gap: 6px;
    padding: 0 12px 12px;
  }
</style>
