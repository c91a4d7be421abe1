import type { ReactNode } from 'react';
import { clearFilters } from '../stores/ui';
import { Button } from './controls';

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <h2>{title}</h2>
      <div>{children}</div>
    </div>
  );
}

export function NothingMatches(): ReactNode {
  return (
    <Empty title="Nothing matches the filters">
      <Button onClick={clearFilters}>Clear filters</Button>
    </Empty>
  );
}
