import { sourceIdsOf, type Pieces } from '../document/pieces';
import type { Chain } from '../render/chain';
import type { WavFormat } from '../wav/format';
import type { Job } from '../workers/jobs';
import type { OpenDocument } from './open-document';
import type { Services } from './services';

/** Renders audio in the document's format. The result lasts until the edit has been made. */
export type Render = (audio: { pieces: Pieces; format?: WavFormat }, chain: Chain) => Promise<Pieces>;

/** Runs `work` with a way to render. What it renders is deleted afterwards, unless an edit has put it in a document. */
export async function withRenders<Result>(
  needs: Pick<Services, 'renderer' | 'sources'>,
  document: OpenDocument,
  job: Job,
  work: (render: Render) => Promise<Result>,
): Promise<Result> {
  const target = document.state.format;
  const retainedIds: number[] = [];
  const render: Render = ({ pieces, format = target }, chain) => {
    job.restart();
    return needs.renderer.render(job, { document, audio: { pieces, format }, chain, target }, (rendered) => {
      const ids = sourceIdsOf(rendered);
      needs.sources.retain(ids);
      retainedIds.push(...ids);
      return rendered;
    });
  };
  try {
    return await work(render);
  } finally {
    needs.sources.release(retainedIds);
  }
}
