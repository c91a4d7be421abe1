import { useEffect, useRef, type DragEvent, type ReactNode } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { Boundary } from './components/Boundary';
import { Empty } from './components/Empty';
import { Notices } from './components/Notices';
import { Peek } from './components/SourceLines';
import { Toolbar } from './components/Toolbar';
import { useIsNarrow } from './components/use-is-narrow';
import { detailOf } from './details/Detail';
import { keyOf } from './model/subject';
import { importReport } from './sharing';
import { handleShortcut } from './shortcuts';
import { useCatalog } from './stores/log';
import { useView } from './stores/view';
import { VIEWS } from './views';

/** Below this width the details go under the list. */
const STACKED = 680;

function Panes(): ReactNode {
  const catalog = useCatalog();
  const view = useView((state) => state.view);
  const cursor = useView(({ cursors, detailOpen }) => (detailOpen ? cursors[view] : undefined));
  const element = useRef<HTMLDivElement>(null);
  const stacked = useIsNarrow(element, STACKED);
  const { List, listsProblems } = VIEWS[view];
  const subject = cursor?.subject;
  const detail = subject && detailOf(subject, catalog);

  // The pane stays while the arrow keys pass over a row without details, or the list would jump.
  const wasOpen = useRef(false);
  const open = Boolean(detail) || (cursor?.subject === null && wasOpen.current);
  useEffect(() => void (wasOpen.current = open));

  return (
    <div ref={element} id="view" role="tabpanel" aria-labelledby={`tab-${view}`}>
      <Group key={`${listsProblems}`} orientation={stacked ? 'vertical' : 'horizontal'}>
        <Panel id="list" className="list" minSize={60}>
          <Boundary key={view}>
            <List />
          </Boundary>
        </Panel>
        {open && (
          <>
            <Separator className="separator" aria-label="Resize the details" />
            <Panel id="details" minSize={60} defaultSize={stacked || !listsProblems ? '60%' : '44%'}>
              <Boundary key={subject ? keyOf(subject.type, subject.id) : ''}>
                {detail ?? <Empty title="Select a problem to see its details" />}
              </Boundary>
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
        <Boundary>
          <Notices />
        </Boundary>
        <Panes />
      </main>
      <Peek />
    </div>
  );
}
