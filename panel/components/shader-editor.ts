import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorState, type Extension } from '@codemirror/state';
import { Decoration, EditorView, highlightSpecialChars, lineNumbers, WidgetType } from '@codemirror/view';
import { wgslLanguage } from '@iizukak/codemirror-lang-wgsl';
import { tags } from '@lezer/highlight';
import { clip } from '../../src/report/clip';
import { printable } from '../../src/report/printable';
import type { CompilationMessage } from '../../src/report/types';
import type { Mark } from '../model/shader-marks';

/** Classes, not colours, so that the style sheet's themes apply. */
const highlighting = HighlightStyle.define([
  { tag: tags.keyword, class: 'token-keyword' },
  { tag: tags.typeName, class: 'token-type' },
  { tag: tags.attributeName, class: 'token-attribute' },
  { tag: tags.number, class: 'token-number' },
  { tag: tags.comment, class: 'token-comment' },
]);

const MAX_MESSAGE_LENGTH = 1_000;

class MessageWidget extends WidgetType {
  constructor(readonly message: CompilationMessage) {
    super();
  }

  toDOM(): HTMLElement {
    const element = document.createElement('div');
    element.className = 'shader-message';
    element.dataset.severity = this.message.type;
    element.textContent = `${this.message.type}: ${printable(clip(this.message.message, MAX_MESSAGE_LENGTH)).trim()}`;
    return element;
  }
}

function underlines(marks: Mark[]): Extension {
  return EditorView.decorations.compute([], ({ doc }) => {
    const ranges = marks.flatMap(({ from, to, message }) => {
      const widget = Decoration.widget({ widget: new MessageWidget(message), block: true, side: 1 });
      const underline = Decoration.mark({ class: 'underline', attributes: { 'data-severity': message.type } });
      return [widget.range(doc.lineAt(from).to), ...(to > from ? [underline.range(from, to)] : [])];
    });
    return Decoration.set(ranges, true);
  });
}

/** By default the pane around the editor would scroll too, away from the problem's message. */
const scrollEditorOnly = EditorView.scrollHandler.of((view, { from }) => {
  const { scrollDOM } = view;
  const { node } = view.domAtPos(from);
  const element = node instanceof Element ? node : node.parentElement;
  const top = element?.getBoundingClientRect().top ?? 0;
  scrollDOM.scrollTop += top - scrollDOM.getBoundingClientRect().top - scrollDOM.clientHeight / 3;
  return true;
});

export function createShaderEditor(parent: HTMLElement, code: string, marks: Mark[]): EditorView {
  return new EditorView({
    parent,
    doc: code,
    extensions: [
      EditorState.readOnly.of(true),
      EditorView.editable.of(false),
      EditorView.contentAttributes.of({ 'aria-label': 'WGSL source', tabindex: '0' }),
      EditorView.lineWrapping,
      lineNumbers(),
      highlightSpecialChars(),
      wgslLanguage,
      syntaxHighlighting(highlighting),
      underlines(marks),
      scrollEditorOnly,
    ],
  });
}

export function scrollToMark(view: EditorView, { from }: Mark): void {
  view.dispatch({ effects: EditorView.scrollIntoView(from) });
}
