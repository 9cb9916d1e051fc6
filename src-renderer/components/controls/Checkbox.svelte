<script lang="ts">
  interface Props {
    label: string;
    checked: boolean;
    hint?: string;
    disabled?: boolean;
    onchange: (checked: boolean) => void;
  }

  const { label, checked, hint, disabled, onchange }: Props = $props();
  const id = $props.id();
</script>

<div>
  <input
    {id}
    type="checkbox"
    {checked}
    {disabled}
    aria-describedby={hint && `${id}-hint`}
    onchange={(event) => onchange(event.currentTarget.checked)}
  />
  <label for={id}>{label}</label>
  {#if hint}<p id="{id}-hint" class="muted">{hint}</p>{/if}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    align-items: center;
    gap: 2px 8px;
  }

  input {
    width: 15px;
    height: 15px;
  }

  p {
    grid-column: 2;
    font-size: 12px;
  }
</style>
