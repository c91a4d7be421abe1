import type { ReactNode } from 'react';
import { leadLocation, shortLocation } from '../../src/report/names';
import type { Severity, Shader } from '../../src/report/types';
import { Empty } from '../components/Empty';
import { LocationLink } from '../components/links';
import { Tag } from '../components/Tag';
import { EntryList } from '../lists/EntryList';
import { oneLine, plural } from '../model/text';
import { useLookup } from '../stores/log';
import type { View } from './view';

const SEVERITIES: Severity[] = ['error', 'warning', 'info'];

const textOf = ({ label, name, created, messages, code }: Shader): (string | null)[] => [
  label || name,
  created && shortLocation(created),
  ...messages.map(({ message }) => message),
  code,
];

function row({ id, label, name, messages, created, stack }: Shader): ReactNode {
  return (
    <>
      <span className="name">{oneLine(label || name)}</span>
      {SEVERITIES.map((severity) => {
        const { length } = messages.filter(({ type }) => type === severity);
        return (
          length > 0 && (
            <Tag key={severity} tone={severity}>
              {plural(length, severity)}
            </Tag>
          )
        );
      })}
      <LocationLink location={leadLocation({ location: created, stack })} of={id} inRow />
    </>
  );
}

function ShadersList(): ReactNode {
  const { shaders } = useLookup().report;
  const empty = <Empty title="No shaders">Each shader module that is created while recording shows here.</Empty>;
  return <EntryList label="Shaders" type="shader" entries={shaders} textOf={textOf} render={row} empty={empty} />;
}

export const shaders: View = { title: 'Shaders', position: 30, lists: ['shader'], List: ShadersList };
