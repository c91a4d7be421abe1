import type { ReactNode } from 'react';
import { briefName } from '../../src/report/names';
import type { GpuObject } from '../../src/report/types';
import { LocationLink, SubjectLink } from '../components/links';
import { LongText } from '../components/LongText';
import { ObjectState } from '../components/Tag';
import { objectsOf } from '../model/lookup';
import { oneLine } from '../model/text';
import { useLookup } from '../stores/log';
import { DeviceLink, Facts, Pane, ProblemLinks, Section } from './parts';
import { ValueTree } from './ValueTree';

export function ObjectDetail({ object }: { object: GpuObject }): ReactNode {
  const lookup = useLookup();
  const { id, type, label, name, state, descriptor, createdBy, created, device } = object;
  const creation = (
    <>
      {createdBy && <code>{oneLine(createdBy)} </code>}
      <LocationLink location={created} of={id} />
    </>
  );
  return (
    <Pane title={briefName(object)} aside={<ObjectState state={state} />}>
      <Facts
        rows={[
          ['Type', <code>{oneLine(type)}</code>],
          ['Label', label ? <LongText className="prose" text={label} /> : 'none'],
          ['Name', oneLine(name)],
          ['Created by', createdBy || created ? creation : 'a call that was not recorded'],
          ['Device', device !== null && <DeviceLink id={device} />],
          ['Source', lookup.shader(id) && <SubjectLink to={{ type: 'shader', id }}>Show the WGSL</SubjectLink>],
        ]}
      />
      {descriptor !== null && (
        <Section title="Descriptor">
          <ValueTree name="descriptor" value={descriptor} />
        </Section>
      )}
      <ProblemLinks title="Problems" problems={lookup.report.problems.filter((other) => objectsOf(other).has(id))} />
    </Pane>
  );
}
