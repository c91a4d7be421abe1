import { useEffect, useRef, type ReactNode } from 'react';
import type { EditorView } from '@codemirror/view';
import { compilationReason } from '../../src/report/headline';
import type { CompilationMessage } from '../../src/report/types';
import { shaderMarks } from '../model/shader-marks';
import { oneLine } from '../model/text';
import { SeverityIcon } from './Icon';
import { LocationLink } from './links';
import { createShaderEditor, scrollToMark } from './shader-editor';

interface Props {
  /** The shader's. */
  id: string;
  code: string;
  messages: CompilationMessage[];
  truncated: boolean;
}

export function ShaderSource({ id, code, messages, truncated }: Props): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  // A repeated error brings equal messages in a new array. Rebuilding the editor would lose the scroll position.
  const key = JSON.stringify(messages);

  useEffect(() => {
    const marks = shaderMarks(code, JSON.parse(key) as CompilationMessage[]);
    const view = createShaderEditor(host.current!, code, marks);
    editor.current = view;
    if (marks[0]) scrollToMark(view, marks[0]);
    return () => view.destroy();
  }, [code, key]);

  function goTo(message: CompilationMessage): void {
    const [mark] = shaderMarks(code, [message]);
    if (mark && editor.current) scrollToMark(editor.current, mark);
  }

  const editorShowsAll = messages.length === 1 && messages[0]!.lineNum > 0 && !truncated;
  return (
    <div className="shader">
      {messages.length > 0 && !editorShowsAll && (
        <ul className="shader-messages">
          {messages.map((message, index) => (
            <li key={index}>
              <SeverityIcon severity={message.type} />
              <button type="button" className="link" onClick={() => goTo(message)}>
                {message.lineNum > 0 ? `${message.lineNum}:${message.linePos}` : 'No position'}
              </button>
              <span>{oneLine(compilationReason(message.message))}</span>
              <LocationLink location={message.origin ?? null} of={id} />
            </li>
          ))}
        </ul>
      )}
      <div ref={host} className="editor" />
      {truncated && <p className="dim">The source was cut at a limit.</p>}
    </div>
  );
}
