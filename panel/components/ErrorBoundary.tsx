import { Component, type ReactNode } from 'react';
import { oneLine } from '../model/text';
import { Button } from './controls';
import { Empty } from './Empty';

/** A fault in drawing one pane leaves the toolbar, and with it the export, in reach. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { fault: string | null }> {
  override state = { fault: null };

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: String(error) };
  }

  override render(): ReactNode {
    if (this.state.fault === null) return this.props.children;
    return (
      <Empty title="This could not be shown">
        <p>{oneLine(this.state.fault)}</p>
        <Button onClick={() => this.setState({ fault: null })}>Try again</Button>
      </Empty>
    );
  }
}
