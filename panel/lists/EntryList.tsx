import { useDeferredValue, useMemo, type ReactNode } from 'react';
import { NothingMatches } from '../components/Empty';
import { textMatcher } from '../model/filter';
import { keyOf, type Subject } from '../model/subject';
import { leaf } from '../model/tree';
import { useUi } from '../stores/ui';
import { Tree } from './Tree';

interface Props<Entry> {
  label: string;
  type: Subject['type'];
  entries: Entry[];
  /** What the text filter searches. */
  textOf: (entry: Entry) => (string | null | undefined)[];
  render: (entry: Entry) => ReactNode;
  empty: ReactNode;
}

/** A flat list of shaders, objects or devices, under the text and device filters. */
export function EntryList<Entry extends { id: string; device?: string | null }>(props: Props<Entry>): ReactNode {
  const { label, type, entries, textOf, render, empty } = props;
  const { text, device } = useDeferredValue(useUi((state) => state.filters));
  const nodes = useMemo(() => {
    const matches = textMatcher(text);
    return entries
      .filter((entry) => !device || entry.id === device || entry.device === device)
      .filter((entry) => !text || matches(textOf(entry).join('\n').toLowerCase()))
      .map((entry) => leaf(keyOf(type, entry.id), entry));
  }, [entries, text, device, textOf, type]);
  return (
    <Tree
      label={label}
      nodes={nodes}
      render={(entry) => <div className="entry">{render(entry)}</div>}
      subjectOf={({ id }) => ({ type, id })}
      empty={entries.length > 0 ? <NothingMatches /> : empty}
    />
  );
}
