<!-- One row of a form: a label, and the control that takes the id it is given. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    hint?: string;
    /** Replaces the hint. */
    problem?: string;
    /** `noteId` is for the control's aria-describedby. */
    children: Snippet<[id: string, noteId: string]>;
  }

  const { label, hint, problem, children }: Props = $props();
  const id = $props.id();
</script>

<div class="field">
  <label for={id}>{label}</label>
  <div class="control row">{@render children(id, `${id}-note`)}</div>
  <p id="{id}-note" class={problem ? 'problem' : 'muted'} aria-live="polite">{problem || hint}</p>
</div>

<style>
  .field {
    display: grid;
    grid-template-columns: var(--label-width, 132px) minmax(0, 1fr);
    align-items: center;
    column-gap: 12px;
  }

  .control > :global(:is(select, textarea, input[type='text']:not(.numeric), input[type='range'])) {
    flex: 1;
    min-width: 0;
  }

  p {
    grid-column: 2;
    font-size: 12px;
  }

  p:not(:empty) {
    margin-top: 4px;
  }
</style>
