import type { ReactNode } from 'react';
import { briefName } from '../../src/report/names';
import type { GpuObject } from '../../src/report/types';
import { LocationLink, SubjectLink } from '../components/links';
import { line, LongText } from '../components/Text';
import { objectsOf } from '../model/catalog';
import { useCatalog } from '../stores/log';
import { ObjectState } from '../views/ObjectsView';
import { DeviceLink, Facts, Pane, ProblemLinks, Section } from './parts';
import { ValueTree } from './ValueTree';

export function ObjectDetail({ object }: { object: GpuObject }): ReactNode {
  const catalog = useCatalog();
  const { id, type, label, name, state, descriptor, createdBy, created, device } = object;
  const creation = (
    <>
      {createdBy && <code>{line(createdBy)} </code>}
      <LocationLink location={created} of={id} />
    </>
  );
  return (
    <Pane title={briefName(object)} aside={<ObjectState state={state} />}>
      <Facts
        rows={[
          ['Type', <code>{line(type)}</code>],
          ['Label', label ? <LongText className="prose" text={label} /> : 'none'],
          ['Name', line(name)],
          ['Created by', createdBy || created ? creation : 'a call that was not recorded'],
          ['Device', device !== null && <DeviceLink id={device} />],
          ['Source', catalog.shader(id) && <SubjectLink to={{ type: 'shader', id }}>Show the WGSL</SubjectLink>],
        ]}
      />
      {descriptor !== null && (
        <Section title="Descriptor">
          <ValueTree name="descriptor" value={descriptor} />
        </Section>
      )}
      <ProblemLinks title="Problems" problems={catalog.report.problems.filter((other) => objectsOf(other).has(id))} />
    </Pane>
  );
}
