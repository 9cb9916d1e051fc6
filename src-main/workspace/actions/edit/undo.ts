import type { EditResult } from '../../../api/document-views';
import { RiffleError } from '../../../core/error';
import type { Services } from '../../services';

type Needs = Pick<Services, 'documents' | 'reader'>;

/** Undo and redo. A document with lost audio may still undo, which can take it to a step that does not need that audio. */
export function goToHistory(needs: Needs, id: string, index: number): Promise<EditResult> {
  // A step is refused if its drive is missing. Retrying checks the disk first, in case the drive is back.
  return needs.reader.retrying(async () => {
    const document = needs.documents.unlocked(id);
    if (index > document.history.length) throw new RiffleError('no-step', 'There is nothing more to redo.');
    const result = document.goTo(index);
    needs.documents.publish(document);
    return result;
  });
}
