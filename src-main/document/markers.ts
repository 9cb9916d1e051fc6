import type { Marker } from '../wav/metadata/model';
import type { Mapping } from '../api/mapping';
import { forEachLeaf, join, joinAll, leaf, type Rope, type RopeNode } from './rope';

/**
 * Markers in order of start. Each spans the gap from the marker before it, so an edit changes a few gaps and shares
 * the rest of the tree, however many markers move. Positions come from the tree: an item's own `start` and
 * `length` are not updated.
 */
export type Markers = Rope<Marker>;

function placed(marker: Marker, start: number, length: number, previousStart: number): RopeNode<Marker> {
  return leaf(marker, start - previousStart, start - previousStart + length);
}

function ropeOf(sorted: readonly Marker[], previousStart: number): Markers {
  return joinAll(
    sorted.map((marker, index) =>
      placed(marker, marker.start, marker.length, sorted[index - 1]?.start ?? previousStart),
    ),
  );
}

const byStart = (a: Marker, b: Marker): number => a.start - b.start;

export function markersOf(list: readonly Marker[]): Markers {
  return ropeOf([...list].sort(byStart), 0);
}

export function listMarkers(markers: Markers): Marker[] {
  const list: Marker[] = [];
  forEachLeaf(markers, ({ item, span, reach }, previousStart) =>
    list.push({ ...item, start: previousStart + span, length: reach - span }),
  );
  return list;
}

/**
 * Moves markers through an edit, and gives the same tree when none moved. Without `allowsShrinking`, a region whose
 * length changes is dropped.
 */
export function mapMarkers(
  markers: Markers,
  mapping: Mapping,
  { allowsShrinking } = { allowsShrinking: true },
): Markers {
  const visit = (node: RopeNode<Marker>, oldBase: number, newBase: number): Markers => {
    if (mapping.shiftOf(oldBase, oldBase + node.reach) === newBase - oldBase) return node;
    if (!mapping.survives(oldBase, oldBase + node.reach + 1)) return null;
    if ('item' in node) {
      const range = mapping.range({ start: oldBase + node.span, end: oldBase + node.reach });
      if (!range || (!allowsShrinking && range.end - range.start !== node.reach - node.span)) return null;
      const moved = placed(node.item, range.start, range.end - range.start, newBase);
      return moved.span === node.span && moved.reach === node.reach ? node : moved;
    }
    const left = visit(node.left, oldBase, newBase);
    const right = visit(node.right, oldBase + node.left.span, newBase + (left?.span ?? 0));
    return left === node.left && right === node.right ? node : join(left, right);
  };
  return markers && visit(markers, 0, 0);
}

/** Takes out the markers with the given ids and puts in the new ones, sharing every subtree that holds neither. */
export function changeMarkers(markers: Markers, removedIds: readonly number[], added: readonly Marker[]): Markers {
  const removed = new Set(removedIds);
  const pending = [...added].sort(byStart);
  let taken = 0;
  const takeBefore = (position: number): Marker[] => {
    const first = taken;
    while (taken < pending.length && pending[taken].start < position) taken++;
    return pending.slice(first, taken);
  };
  const visit = (node: RopeNode<Marker>, oldBase: number, newBase: number): Markers => {
    const end = oldBase + node.span;
    const gains = taken < pending.length && pending[taken].start < end;
    if (!gains && removed.size === 0 && oldBase === newBase) return node;
    if ('item' in node) {
      const before = ropeOf(takeBefore(end), newBase);
      if (removed.has(node.item.id)) return before;
      if (!before && oldBase === newBase) return node;
      return join(before, placed(node.item, end, node.reach - node.span, newBase + (before?.span ?? 0)));
    }
    const left = visit(node.left, oldBase, newBase);
    const right = visit(node.right, oldBase + node.left.span, newBase + (left?.span ?? 0));
    return left === node.left && right === node.right ? node : join(left, right);
  };
  const kept = markers && visit(markers, 0, 0);
  return join(kept, ropeOf(takeBefore(Infinity), kept?.span ?? 0));
}
