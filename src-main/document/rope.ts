/**
 * An immutable sequence, kept as a height-balanced tree. A change builds a few new nodes and shares the rest, so
 * every step of a long history can keep its own rope.
 */
export type Rope<Item> = RopeNode<Item> | null;
export type RopeNode<Item> = Leaf<Item> | Branch<Item>;

interface Measures {
  readonly height: number;
  readonly count: number;
  /** The frames that the items take up, end to end. */
  readonly span: number;
  /** The furthest frame that any item touches, which is past `span` when a region overhangs. */
  readonly reach: number;
}

export interface Leaf<Item> extends Measures {
  readonly item: Item;
}

interface Branch<Item> extends Measures {
  readonly left: RopeNode<Item>;
  readonly right: RopeNode<Item>;
}

export function leaf<Item>(item: Item, span: number, reach = span): Leaf<Item> {
  return { height: 0, count: 1, span, reach, item };
}

function branch<Item>(left: RopeNode<Item>, right: RopeNode<Item>): Branch<Item> {
  return {
    height: Math.max(left.height, right.height) + 1,
    count: left.count + right.count,
    span: left.span + right.span,
    reach: Math.max(left.reach, left.span + right.reach),
    left,
    right,
  };
}

/** Joins two trees whose heights differ by at most two. */
function rotated<Item>(left: RopeNode<Item>, right: RopeNode<Item>): Branch<Item> {
  if ('left' in left && left.height > right.height + 1) {
    const inner = left.right;
    return 'left' in inner && inner.height > left.left.height
      ? branch(branch(left.left, inner.left), branch(inner.right, right))
      : branch(left.left, branch(inner, right));
  }
  if ('left' in right && right.height > left.height + 1) {
    const inner = right.left;
    return 'left' in inner && inner.height > right.right.height
      ? branch(branch(left, inner.left), branch(inner.right, right.right))
      : branch(branch(left, inner), right.right);
  }
  return branch(left, right);
}

function joinNodes<Item>(left: RopeNode<Item>, right: RopeNode<Item>): Branch<Item> {
  if ('left' in left && left.height > right.height + 1) return rotated(left.left, joinNodes(left.right, right));
  if ('left' in right && right.height > left.height + 1) return rotated(joinNodes(left, right.left), right.right);
  return branch(left, right);
}

export function join<Item>(left: Rope<Item>, right: Rope<Item>): Rope<Item> {
  return left && right ? joinNodes(left, right) : (left ?? right);
}

export function joinAll<Item>(ropes: readonly Rope<Item>[], from = 0, to = ropes.length): Rope<Item> {
  if (to - from <= 1) return from < to ? ropes[from] : null;
  const middle = (from + to) >>> 1;
  return join(joinAll(ropes, from, middle), joinAll(ropes, middle, to));
}

/** Visits every item in order, with the frame where its span starts. */
export function forEachLeaf<Item>(rope: Rope<Item>, visit: (leaf: Leaf<Item>, start: number) => void, start = 0): void {
  if (!rope) return;
  if ('item' in rope) return visit(rope, start);
  forEachLeaf(rope.left, visit, start);
  forEachLeaf(rope.right, visit, start + rope.left.span);
}

/** Replaces each item with one of the same length. A subtree that was pasted many times is mapped once. */
export function mapItems<Item>(rope: Rope<Item>, change: (item: Item) => Item): Rope<Item> {
  const mapped = new Map<RopeNode<Item>, RopeNode<Item>>();
  const visit = (node: RopeNode<Item>): RopeNode<Item> => {
    const result =
      mapped.get(node) ??
      ('item' in node ? leaf(change(node.item), node.span, node.reach) : branch(visit(node.left), visit(node.right)));
    mapped.set(node, result);
    return result;
  };
  return rope && visit(rope);
}
