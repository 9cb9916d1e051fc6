import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { setCover } from '../../../document/metadata-edits';
import { readCoverFile } from '../../../formats/cover-file';
import type { Services } from '../../services';

export async function chooseCover(
  needs: Pick<Services, 'documents' | 'host'>,
  id: string,
  selection: FrameRange,
): Promise<EditResult> {
  const filters = [{ name: 'Pictures', extensions: ['jpg', 'jpeg', 'png'] }];
  const [path] = await needs.host.chooseFiles({ title: 'Choose Cover', filters, multiple: false });
  const cover = await readCoverFile(path);
  const document = needs.documents.editable(id);
  return needs.documents.commit(document, setCover(document.state, selection, cover), selection);
}
