import { untrack } from 'svelte';
import { notices } from './notices.svelte';

export interface Answer<Request, Result> {
  readonly request: Request;
  readonly result: Result;
}

/**
 * Keeps an answer up to date with a changing request, for as long as the component lives. One request is in flight at a
 * time, and those that a newer one replaces while they wait are never sent. A null request asks nothing.
 */
export class Latest<Request, Result> {
  answer = $state.raw<Answer<Request, Result> | null>(null);
  /** True while a request is in flight, so `answer` may be out of date. */
  loading = $state(false);
  private wanted: Request | null = null;
  private alive = true;

  constructor(
    request: () => Request | null,
    private readonly load: (request: Request) => Promise<Result>,
    private readonly report: (error: unknown) => void = notices.report,
  ) {
    const key = $derived(JSON.stringify(request()));
    $effect(() => {
      this.wanted = JSON.parse(key) as Request | null;
      untrack(() => void this.catchUp());
    });
    $effect(() => () => (this.alive = false));
  }

  get result(): Result | undefined {
    return this.answer?.result;
  }

  private async catchUp(): Promise<void> {
    if (this.loading) return;
    this.loading = true;
    // Let Svelte finish its effects first. They may change the request, as when a new component measures its width.
    await Promise.resolve();
    for (let request = this.wanted; request && this.alive; request = request === this.wanted ? null : this.wanted) {
      try {
        this.answer = { request, result: await this.load(request) };
      } catch (error) {
        if (this.alive && request === this.wanted) this.report(error);
      }
    }
    this.loading = false;
  }
}
