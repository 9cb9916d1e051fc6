/** What canvases must follow: the pixel ratio, the theme and the loading of the font. */
class Display {
  pixelRatio = $state(window.devicePixelRatio);
  /** Changes whenever colours or text would come out differently. */
  look = $state(0);

  constructor() {
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.look++);
    document.fonts.addEventListener('loadingdone', () => this.look++);
    this.watchPixelRatio();
  }

  private watchPixelRatio(): void {
    this.pixelRatio = window.devicePixelRatio;
    const query = matchMedia(`(resolution: ${window.devicePixelRatio}dppx)`);
    query.addEventListener('change', () => this.watchPixelRatio(), { once: true });
  }
}

export const display = new Display();
