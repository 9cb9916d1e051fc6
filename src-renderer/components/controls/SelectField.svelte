<script lang="ts" generics="Value extends string | number">
  import Field from './Field.svelte';

  interface Props {
    label: string;
    value: Value;
    choices: readonly { readonly label: string; readonly value: Value }[];
    hint?: string;
    disabled?: boolean;
    onchange: (value: Value) => void;
  }

  const { label, value, choices, hint, disabled, onchange }: Props = $props();
</script>

<Field {label} {hint}>
  {#snippet children(id, noteId)}
    <select
      {id}
      {value}
      {disabled}
      aria-describedby={noteId}
      onchange={(event) => onchange(choices[event.currentTarget.selectedIndex].value)}
    >
      {#each choices as choice (choice.value)}
        <option value={choice.value}>{choice.label}</option>
      {/each}
    </select>
  {/snippet}
</Field>
