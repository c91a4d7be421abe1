import { defaultRangeExtractor, useVirtualizer } from '@tanstack/react-virtual';
import {
  memo,
  useCallback,
  useDeferredValue,
  useEffect,
  useMemo,
  useRef,
  type CSSProperties,
  type KeyboardEvent,
  type ReactNode,
} from 'react';
import { useIsNarrow } from '../components/use-is-narrow';
import type { Subject } from '../model/subject';
import { ancestorKeys, flatten, moveFor, type TreeNode } from '../model/tree';
import {
  currentCursor,
  finishRevealing,
  handleMissingRow,
  moveCursor,
  setDetailOpen,
  setExpanded,
  useUi,
} from '../stores/ui';

const ROW_HEIGHT = 21;
const TALL_ROW_HEIGHT = 37;
/** Below this width a problem takes two lines, so that its message has one to itself. */
const TWO_LINES_BELOW_PX = 1_100;
/** Below this width rows leave out what matters least. */
const NARROW_BELOW_PX = 620;
const MAX_INDENT = 12;

export interface TreeProps<Item> {
  label: string;
  nodes: TreeNode<Item>[];
  render: (item: Item) => ReactNode;
  subjectOf: (item: Item) => Subject | null;
  isTall?: (item: Item) => boolean;
  /** Shown in place of the rows when there are none. */
  empty: ReactNode;
}

/** The list of every view: an ARIA tree that keeps only the rows in sight in the document. */
export function Tree<Item>({ empty, ...props }: TreeProps<Item>): ReactNode {
  const { nodes } = props;
  const revealing = useUi((state) => state.revealing);
  const filters = useUi((state) => state.filters);
  // Lists apply the filters a moment after they change.
  const isFiltered = useDeferredValue(filters) === filters;

  // A link can lead to a row that the filters hide, or that is not listed at all. Clearing the filters runs this again.
  useEffect(() => {
    if (revealing !== null && isFiltered && !ancestorKeys(nodes, revealing)) handleMissingRow();
  }, [nodes, revealing, filters, isFiltered]);

  return nodes.length > 0 ? <Rows {...props} /> : empty;
}

function RowContent<Item>({ render, item }: { render: (item: Item) => ReactNode; item: Item }): ReactNode {
  return render(item);
}

/** Memoised, so that scrolling draws only the rows that come into sight. */
const Content = memo(RowContent) as typeof RowContent;

function Rows<Item>({ label, nodes, render, subjectOf, isTall }: Omit<TreeProps<Item>, 'empty'>): ReactNode {
  const toggled = useUi((state) => state.toggled);
  const cursor = useUi((state) => currentCursor(state)?.key);
  const revealing = useUi((state) => state.revealing);
  const scroller = useRef<HTMLDivElement>(null);
  const narrow = useIsNarrow(scroller, NARROW_BELOW_PX);
  const twoLines = useIsNarrow(scroller, TWO_LINES_BELOW_PX);
  const rows = useMemo(() => flatten(nodes, toggled), [nodes, toggled]);
  const current = useMemo(() => rows.findIndex(({ node }) => node.key === cursor), [rows, cursor]);

  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: (index) => (twoLines && isTall?.(rows[index]!.node.item) ? TALL_ROW_HEIGHT : ROW_HEIGHT),
    // A new function makes the virtualizer ask for the sizes again.
    getItemKey: useCallback((index: number) => `${twoLines} ${rows[index]!.node.key}`, [rows, twoLines]),
    overscan: 10,
    // aria-activedescendant must name an element, also after the user has scrolled away from it.
    rangeExtractor: useCallback(
      (range: Parameters<typeof defaultRangeExtractor>[0]) => {
        const indexes = defaultRangeExtractor(range);
        return current < 0 || indexes.includes(current) ? indexes : [...indexes, current].sort((a, b) => a - b);
      },
      [current],
    ),
  });

  useEffect(() => {
    const ancestors = revealing === null ? null : ancestorKeys(nodes, revealing);
    if (!ancestors) return;
    if (current < 0) return setExpanded(ancestors, true);
    virtualizer.scrollToIndex(current);
    // The link that was followed has been removed with its pane, so nothing has the keyboard focus.
    if (document.hasFocus() && document.activeElement === document.body) scroller.current?.focus();
    finishRevealing();
  }, [nodes, revealing, current, virtualizer]);

  // Keeps the selected row in sight when opening the detail pane makes the list smaller, or its rows taller.
  const height = virtualizer.scrollRect?.height;
  useEffect(() => {
    scroller.current?.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' });
  }, [height, twoLines]);

  function select(index: number): void {
    const { key, item } = rows[index]!.node;
    moveCursor({ key, subject: subjectOf(item) });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const row = rows[current];
    const page = Math.max(1, Math.floor((height ?? 0) / (twoLines ? TALL_ROW_HEIGHT : ROW_HEIGHT)) - 1);
    const move = moveFor(event.key, rows, current, page);
    if (move && 'toggle' in move) setExpanded([move.toggle], move.open);
    else if (move) {
      select(move.select);
      virtualizer.scrollToIndex(move.select);
    } else if (row && event.key === 'Enter' && subjectOf(row.node.item)) {
      setDetailOpen(true);
      setTimeout(() => document.querySelector<HTMLElement>('.detail-body')?.focus());
    } else if (row && (event.key === ' ' || event.key === 'Enter')) setExpanded([row.node.key], !row.expanded);
    else return;
    event.preventDefault();
  }

  return (
    <div
      ref={scroller}
      role="tree"
      className="tree"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={current < 0 ? undefined : `row-${current}`}
      data-narrow={narrow}
      data-two-lines={twoLines}
      onKeyDown={onKeyDown}
    >
      <div role="none" className="rows" style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start, size }) => {
          const { node, level, position, siblings, expanded } = rows[index]!;
          const flip = (): void => setExpanded([node.key], !expanded);
          return (
            <div
              key={node.key}
              id={`row-${index}`}
              role="treeitem"
              className="row"
              aria-level={level}
              aria-posinset={position}
              aria-setsize={siblings}
              aria-expanded={expanded}
              aria-selected={index === current}
              style={{ top: start, height: size, '--indent': Math.min(level - 1, MAX_INDENT) } as CSSProperties}
              onClick={() => {
                select(index);
                setDetailOpen(true);
              }}
              onDoubleClick={flip}
            >
              <span
                className="twisty"
                onDoubleClick={(event) => event.stopPropagation()}
                onClick={(event) => {
                  if (expanded === undefined) return;
                  event.stopPropagation();
                  flip();
                }}
              />
              <Content render={render} item={node.item} />
            </div>
          );
        })}
      </div>
    </div>
  );
}
