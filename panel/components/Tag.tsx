import type { ReactNode } from 'react';
import type { GpuObject } from '../../src/report/types';

export const Tag = ({ children, title, tone }: { children: ReactNode; title?: string; tone?: string }): ReactNode => (
  <span className="tag" title={title} data-tone={tone}>
    {children}
  </span>
);

const TONES = { valid: undefined, invalid: 'error', destroyed: 'warning' };

export const ObjectState = ({ state }: Pick<GpuObject, 'state'>): ReactNode => <Tag tone={TONES[state]}>{state}</Tag>;
