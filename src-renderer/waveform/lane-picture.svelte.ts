import { display } from '../state/display.svelte';
import { Latest } from '../state/latest.svelte';
import type { Tab } from '../state/tab.svelte';
import type { ChannelSpan } from './lanes';
import { coverage, loadPicture, type Picture, type PictureRequest, type Shot } from './picture';

/** Keeps the picture of one pane in step with a tab, for as long as the component that made it lives. */
export class LanePicture {
  private readonly latest: Latest<PictureRequest, Picture>;

  /** `request` gives null while the pane is not shown. */
  constructor(
    private readonly tab: Tab,
    private readonly span: () => ChannelSpan,
    request: (shot: Shot) => PictureRequest | null,
  ) {
    this.latest = new Latest(() => {
      const { view: document, viewport, width } = tab;
      return document.stale ? null : request({ document, viewport, width, ratio: display.pixelRatio, span: span() });
    }, loadPicture);
  }

  /** The last picture loaded, if it still shows this audio in these lanes. */
  readonly usable: Picture | null = $derived.by(() => {
    const { view } = this.tab;
    if (!this.latest.answer || view.stale) return null;
    const { request, result } = this.latest.answer;
    const { firstChannel, channelCount } = this.span();
    const sameLanes = request.firstChannel === firstChannel && request.channelCount === channelCount;
    return sameLanes && request.audioRevision === view.audioRevision ? result : null;
  });

  /** True while a picture loads and the last covers too little of the screen. */
  readonly isWaiting: boolean = $derived.by(
    () => this.latest.loading && (!this.usable || coverage(this.usable, this.tab.viewport, this.tab.width) < 0.4),
  );

  get isExact(): boolean {
    const { usable } = this;
    if (this.latest.loading || !usable) return false;
    return usable.kind === 'spectrum' ? usable.refined === 1 : usable.kind === 'samples' || usable.peaks.exact;
  }
}
