export interface TreeNode<Item> {
  /** Unique in its tree, and the same from one update to the next. */
  key: string;
  item: Item;
  children: TreeNode<Item>[];
  /** Whether it is expanded until the user says otherwise. */
  startsOpen: boolean;
}

export interface Row<Item> {
  node: TreeNode<Item>;
  /** 1-based, as ARIA counts. */
  level: number;
  position: number;
  siblings: number;
  parent: string | null;
  /** Undefined for a leaf. */
  expanded: boolean | undefined;
}

export const leaf = <Item>(key: string, item: Item): TreeNode<Item> => ({ key, item, children: [], startsOpen: false });

/** The rows that show, given the branches that the user has opened or closed. */
export function flatten<Item>(nodes: TreeNode<Item>[], toggled: ReadonlyMap<string, boolean>): Row<Item>[] {
  const rows: Row<Item>[] = [];
  const visit = (siblings: TreeNode<Item>[], level: number, parent: string | null): void => {
    siblings.forEach((node, index) => {
      const expanded = node.children.length > 0 ? (toggled.get(node.key) ?? node.startsOpen) : undefined;
      rows.push({ node, level, position: index + 1, siblings: siblings.length, parent, expanded });
      if (expanded) visit(node.children, level + 1, node.key);
    });
  };
  visit(nodes, 1, null);
  return rows;
}

/** The keys of a node's ancestors; null when it is not in the tree. */
export function ancestorKeys<Item>(nodes: TreeNode<Item>[], key: string): string[] | null {
  for (const node of nodes) {
    if (node.key === key) return [];
    const below = ancestorKeys(node.children, key);
    if (below) return [node.key, ...below];
  }
  return null;
}

export type TreeMove = { select: number } | { toggle: string; open: boolean };

/** What a key press does, following the ARIA tree pattern. `index` is -1 while nothing is selected. */
export function moveFor<Item>(key: string, rows: Row<Item>[], index: number, page: number): TreeMove | null {
  if (rows.length === 0) return null;
  const select = (target: number): TreeMove => ({ select: Math.max(0, Math.min(rows.length - 1, target)) });
  const row = rows[index];
  switch (key) {
    case 'ArrowDown':
      return select(index + 1);
    case 'ArrowUp':
      return select(index - 1);
    case 'PageDown':
      return select(index + page);
    case 'PageUp':
      return select(index - page);
    case 'Home':
      return select(0);
    case 'End':
      return select(rows.length - 1);
    case 'ArrowRight':
      if (row?.expanded === false) return { toggle: row.node.key, open: true };
      return select(row?.expanded ? index + 1 : index);
    case 'ArrowLeft':
      if (row?.expanded) return { toggle: row.node.key, open: false };
      return select(row?.parent ? rows.findIndex(({ node }) => node.key === row.parent) : index);
    default:
      return null;
  }
}
