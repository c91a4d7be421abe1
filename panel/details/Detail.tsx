import type { ReactNode } from 'react';
import { leadLocation } from '../../src/report/names';
import type { Shader } from '../../src/report/types';
import { LocationLink } from '../components/links';
import { ShaderSource } from '../components/ShaderSource';
import type { ReportLookup } from '../model/lookup';
import type { Subject } from '../model/subject';
import { DeviceDetail } from './DeviceDetail';
import { ObjectDetail } from './ObjectDetail';
import { Pane } from './parts';
import { ProblemDetail } from './ProblemDetail';
import { ScopeDetail } from './ScopeDetail';

function ShaderDetail({ shader }: { shader: Shader }): ReactNode {
  const { id, label, name, code, messages, truncated, created, stack } = shader;
  const location = leadLocation({ location: created, stack });
  return (
    <Pane title={label || name} aside={<LocationLink location={location} of={id} />} fill>
      <ShaderSource id={id} code={code} messages={messages} truncated={truncated} />
    </Pane>
  );
}

const ifPresent = <Entry,>(entry: Entry | undefined, draw: (entry: Entry) => ReactNode): ReactNode =>
  entry && draw(entry);

const DETAILS: Record<Subject['type'], (id: string, lookup: ReportLookup) => ReactNode> = {
  problem: (id, lookup) => ifPresent(lookup.problem(id), (problem) => <ProblemDetail problem={problem} />),
  scope: (id, lookup) => ifPresent(lookup.scope(id), (scope) => <ScopeDetail scope={scope} />),
  device: (id, lookup) => ifPresent(lookup.device(id), (device) => <DeviceDetail device={device} />),
  object: (id, lookup) => ifPresent(lookup.object(id), (object) => <ObjectDetail object={object} />),
  shader: (id, lookup) => ifPresent(lookup.shader(id), (shader) => <ShaderDetail shader={shader} />),
};

/** The detail pane for a subject, or undefined if its entry is no longer in the report. */
export const detailOf = ({ type, id }: Subject, lookup: ReportLookup): ReactNode => DETAILS[type](id, lookup);
