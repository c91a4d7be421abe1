import { Component, type ReactNode } from 'react';
import { Button } from './controls';
import { Empty } from './Empty';
import { line } from './Text';

/** A fault in drawing one pane leaves the toolbar, and with it the export, in reach. */
export class Boundary extends Component<{ children: ReactNode }, { fault: string | null }> {
  override state = { fault: null };

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: String(error) };
  }

  override render(): ReactNode {
    if (this.state.fault === null) return this.props.children;
    return (
      <Empty title="This could not be shown">
        <p>{line(this.state.fault)}</p>
        <Button onClick={() => this.setState({ fault: null })}>Try again</Button>
      </Empty>
    );
  }
}
