/** Walking the parser's syntax tree. */
import type { AbstractElem, FunctionCallExpression } from 'wesl/core';

/** Members of an element that lead out of the syntax tree. */
const NOT_CHILDREN = new Set(['ident', 'srcModule', 'typeScope', 'commentsBefore', 'commentsAfter', 'innerComments']);

export function visit(node: object, visitor: (element: AbstractElem) => void): void {
  const { kind } = node as { kind?: string };
  if (kind) visitor(node as AbstractElem);
  for (const key of Object.keys(node)) {
    const child = (node as Record<string, unknown>)[key];
    if (typeof child !== 'object' || child === null) continue;
    if (!NOT_CHILDREN.has(key) && !(kind === 'type' && key === 'name')) visit(child, visitor);
  }
}

/** The name of the function or type that is called, without its template list. */
export const calleeOf = ({ function: callee }: FunctionCallExpression): string =>
  (callee.kind === 'ref' ? callee.ident : callee.name).originalName;
