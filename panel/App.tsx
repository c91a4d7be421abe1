import { useEffect, useMemo, useRef, type DragEvent, type ReactNode } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { importReport } from './actions/sharing';
import { Empty } from './components/Empty';
import { ErrorBoundary } from './components/ErrorBoundary';
import { Notices } from './components/Notices';
import { SourceDialog } from './components/SourceLines';
import { useIsNarrow } from './components/use-is-narrow';
import { detailOf } from './details/Detail';
import { keyOf } from './model/subject';
import { listsProblems } from './model/view';
import { handleShortcut } from './shortcuts';
import { useLookup } from './stores/log';
import { currentCursor, useUi } from './stores/ui';
import { tabElementId, Toolbar } from './toolbar/Toolbar';
import { useCurrentView } from './views';

/** Below this width the details go under the list. */
const STACKED_BELOW_PX = 680;

function Panes(): ReactNode {
  const lookup = useLookup();
  const view = useCurrentView();
  const cursor = useUi((state) => (state.detailOpen ? currentCursor(state) : undefined));
  const element = useRef<HTMLDivElement>(null);
  const stacked = useIsNarrow(element, STACKED_BELOW_PX);
  const ofProblems = listsProblems(view);
  const subject = cursor?.subject;
  const detail = subject && detailOf(subject, lookup);

  // The pane stays open while the arrow keys pass over a row without details. Closing it would make the list jump.
  const wasOpen = useRef(false);
  const open = Boolean(detail) || (cursor?.subject === null && wasOpen.current);
  useEffect(() => void (wasOpen.current = open));

  // Each kind of view keeps the size that the user gave its pane, so that Back finds it as it was.
  const sizes = useRef(new Map<string, string>());
  const layout = `${ofProblems} ${stacked}`;
  const size = useMemo(
    () => (open && sizes.current.get(layout)) || (stacked || !ofProblems ? '60%' : '44%'),
    [open, layout, stacked, ofProblems],
  );

  return (
    <div ref={element} id="view" role="tabpanel" aria-labelledby={tabElementId(view.id)}>
      <Group
        key={`${ofProblems}`}
        orientation={stacked ? 'vertical' : 'horizontal'}
        onLayoutChanged={({ details }, { isUserInteraction }) =>
          isUserInteraction && details && sizes.current.set(layout, `${details}%`)
        }
      >
        <Panel id="list" className="list" minSize={60}>
          <ErrorBoundary key={view.id}>
            <view.List />
          </ErrorBoundary>
        </Panel>
        {open && (
          <>
            <Separator className="separator" aria-label="Resize the details" />
            <Panel id="details" minSize={60} defaultSize={size}>
              <ErrorBoundary key={subject ? keyOf(subject.type, subject.id) : ''}>
                {detail ?? <Empty title="Select a problem to see its details" />}
              </ErrorBoundary>
            </Panel>
          </>
        )}
      </Group>
    </div>
  );
}

function dropReport(event: DragEvent): void {
  const [file] = event.dataTransfer.files;
  event.preventDefault();
  if (file) void importReport(file);
}

export function App(): ReactNode {
  useEffect(() => {
    addEventListener('keydown', handleShortcut, true);
    return () => removeEventListener('keydown', handleShortcut, true);
  }, []);
  return (
    <div className="app" onDragOver={(event) => event.preventDefault()} onDrop={dropReport}>
      <Toolbar />
      <main>
        <h1 className="visually-hidden">WebGPU Errors</h1>
        <ErrorBoundary>
          <Notices />
        </ErrorBoundary>
        <Panes />
      </main>
      <SourceDialog />
    </div>
  );
}
