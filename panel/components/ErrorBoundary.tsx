import { Component, type ReactNode } from 'react';
import { oneLine } from '../model/text';
import { Button } from './controls';
import { Empty } from './Empty';

/** Contains an exception in drawing one pane, so that the toolbar still works and the report can be exported. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { failure: string | null }> {
  override state = { failure: null };

  static getDerivedStateFromError(error: unknown): { failure: string } {
    return { failure: String(error) };
  }

  override render(): ReactNode {
    if (this.state.failure === null) return this.props.children;
    return (
      <Empty title="This could not be shown">
        <p>{oneLine(this.state.failure)}</p>
        <Button onClick={() => this.setState({ failure: null })}>Try again</Button>
      </Empty>
    );
  }
}
