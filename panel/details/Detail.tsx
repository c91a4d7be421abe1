import type { ReactNode } from 'react';
import { leadLocation } from '../../src/report/names';
import type { Shader } from '../../src/report/types';
import { LocationLink } from '../components/links';
import { ShaderSource } from '../components/ShaderSource';
import type { Catalog } from '../model/catalog';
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
      <ShaderSource code={code} messages={messages} truncated={truncated} />
    </Pane>
  );
}

const drawn = <Entry,>(entry: Entry | undefined, draw: (entry: Entry) => ReactNode): ReactNode => entry && draw(entry);

const DETAILS: Record<Subject['type'], (id: string, catalog: Catalog) => ReactNode> = {
  problem: (id, catalog) => drawn(catalog.problem(id), (problem) => <ProblemDetail problem={problem} />),
  scope: (id, catalog) => drawn(catalog.scope(id), (scope) => <ScopeDetail scope={scope} />),
  device: (id, catalog) => drawn(catalog.device(id), (device) => <DeviceDetail device={device} />),
  object: (id, catalog) => drawn(catalog.object(id), (object) => <ObjectDetail object={object} />),
  shader: (id, catalog) => drawn(catalog.shader(id), (shader) => <ShaderDetail shader={shader} />),
};

/** Undefined once the subject has left the log. */
export const detailOf = ({ type, id }: Subject, catalog: Catalog): ReactNode => DETAILS[type](id, catalog);
