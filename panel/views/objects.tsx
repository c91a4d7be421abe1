import { useMemo, type ReactNode } from 'react';
import { shortLocation } from '../../src/report/names';
import { typeName } from '../../src/report/type-name';
import type { GpuObject } from '../../src/report/types';
import { Empty } from '../components/Empty';
import { LocationLink } from '../components/links';
import { ObjectState } from '../components/Tag';
import { EntryList } from '../lists/EntryList';
import { countProblemsByObject } from '../model/lookup';
import { oneLine, plural } from '../model/text';
import { useLookup } from '../stores/log';
import type { View } from './view';

const textOf = ({ type, label, name, state, created }: GpuObject): (string | null)[] => [
  type,
  typeName(type),
  label || name,
  state,
  created && shortLocation(created),
];

function ObjectsList(): ReactNode {
  const { objects, problems } = useLookup().report;
  const counts = useMemo(() => countProblemsByObject(problems), [problems]);

  function row({ id, type, label, name, state, created }: GpuObject): ReactNode {
    const count = counts.get(id);
    return (
      <>
        <span className="type">{oneLine(typeName(type), 40)}</span>
        <span className="name">{oneLine(label || name)}</span>
        <ObjectState state={state} />
        {count && <span className="total">{plural(count, 'problem')}</span>}
        <LocationLink location={created} of={id} inRow />
      </>
    );
  }

  const empty = <Empty title="No objects">The objects that problems refer to show here.</Empty>;
  return <EntryList label="Objects" type="object" entries={objects} textOf={textOf} render={row} empty={empty} />;
}

export const objects: View = { title: 'Objects', position: 40, lists: ['object'], List: ObjectsList };
