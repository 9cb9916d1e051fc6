import { type ByteOrder, fourCc } from '../byte-order';

export interface ListItem {
  readonly id: string;
  readonly body: Buffer;
}

/** The first byte may be any, since some ids start with a copyright sign. */
function startsItem(list: Buffer, offset: number, order: ByteOrder): boolean {
  if (offset + 8 > list.length || !/^[!-\xff][ -~]{3}$/.test(fourCc(list, offset))) return false;
  return offset + 8 + order.u32(list, offset + 4) <= list.length;
}

/** The sub-chunks in the body of a `LIST`, up to the first that makes no sense. A well-known one may be cut short. */
export function* listItems(list: Buffer, order: ByteOrder): Generator<ListItem> {
  for (let offset = 4; offset + 8 <= list.length;) {
    const id = fourCc(list, offset);
    if (!startsItem(list, offset, order) && !/^(I[A-Z]{3}|labl|note|ltxt)$/.test(id)) return;
    const body = list.subarray(offset + 8, offset + 8 + order.u32(list, offset + 4));
    yield { id, body };
    offset += 8 + body.length;
    // Writers omit the pad byte, leave garbage in it, or add zeros that the size does not count.
    if (body.length % 2 === 1 && !startsItem(list, offset, order)) offset++;
    while (list[offset] === 0) offset++;
  }
}

/** The body of a `LIST`. */
export function listBody(type: string, items: readonly ListItem[], order: ByteOrder): Buffer {
  const list = Buffer.alloc(items.reduce((sum, { body }) => sum + 8 + body.length + (body.length % 2), 4));
  let offset = list.write(type, 'latin1');
  for (const { id, body } of items) {
    list.write(id, offset, 'latin1');
    order.setU32(list, offset + 4, body.length);
    list.set(body, offset + 8);
    offset += 8 + body.length + (body.length % 2);
  }
  return list;
}
