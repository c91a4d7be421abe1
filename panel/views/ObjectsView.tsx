import { useMemo, type ReactNode } from 'react';
import { shortLocation, typeName } from '../../src/report/names';
import type { GpuObject } from '../../src/report/types';
import { Empty } from '../components/Empty';
import { LocationLink } from '../components/links';
import { line } from '../components/Text';
import { objectsOf } from '../model/catalog';
import { plural } from '../model/text';
import { useCatalog } from '../stores/log';
import { EntryList } from './EntryList';
import { Tag } from './rows';

const TONES = { valid: undefined, invalid: 'error', destroyed: 'warning' };

export const ObjectState = ({ state }: Pick<GpuObject, 'state'>): ReactNode => <Tag tone={TONES[state]}>{state}</Tag>;

const textOf = ({ type, label, name, state, created }: GpuObject): (string | null)[] => [
  type,
  typeName(type),
  label || name,
  state,
  created && shortLocation(created),
];

export function ObjectsView(): ReactNode {
  const { objects, problems } = useCatalog().report;
  const counts = useMemo(() => {
    const byObject = new Map<string, number>();
    for (const problem of problems) for (const id of objectsOf(problem)) byObject.set(id, (byObject.get(id) ?? 0) + 1);
    return byObject;
  }, [problems]);

  function row({ id, type, label, name, state, created }: GpuObject): ReactNode {
    const count = counts.get(id);
    return (
      <>
        <span className="type">{line(typeName(type), 40)}</span>
        <span className="name">{line(label || name)}</span>
        <ObjectState state={state} />
        {count && <span className="total">{plural(count, 'problem')}</span>}
        <LocationLink location={created} of={id} inRow />
      </>
    );
  }

  const empty = <Empty title="No objects">The objects that problems refer to show here.</Empty>;
  return <EntryList label="Objects" type="object" entries={objects} textOf={textOf} render={row} empty={empty} />;
}
